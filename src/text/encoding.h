// Every reader gets its text from here, as clean UTF-8, however the file was saved.
#pragma once

#include <string>
#include <string_view>

#include "twinyield/error.h"

namespace twinyield {

struct DecodedText {
  /// Every line end is a line feed, every kind of space a plain one, and a minus sign a hyphen.
  std::string text;
  /// Names the encoding and the remedy, for any complaint about the text. Empty if the encoding is certain.
  std::string caution;
  std::string encoding = "UTF-8";
};

/// Bytes that are not UTF-8 already are decoded as ICU's charset detector says. Throws an InputError that
/// starts with `name` if they are not text.
DecodedText decode(std::string_view bytes, const std::string& name);

/// Returns an edited text as the file that it came from was saved: in its encoding and with its line ends,
/// and each line that is still there byte for byte. It is UTF-8 if it would otherwise read back differently.
std::string encode_like(const std::string& text, std::string_view bytes);

}  // namespace twinyield
