// Finds the encoding of a text file, and converts it to UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace twinyield {

/// Returns the name of the code page that the bytes seem to be in, such as "Shift-JIS". That is a guess.
/// The name is empty for ASCII and for every form of Unicode.
std::string guess_code_page(std::string_view bytes);

/// Returns nothing if the bytes are not text.
std::optional<std::string> to_utf8(std::string_view bytes);

}  // namespace twinyield
