#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "files/pending_file.h"

namespace twinyield {

/// Streams a table to a file, or for the name "-" to standard output.
class CsvWriter {
 public:
  /// An existing file is replaced only if it starts with the same two headings, as an earlier output would.
  /// Otherwise this throws an InputError. The file appears only when `finish` is called.
  CsvWriter(const std::filesystem::path& path, const std::vector<std::string>& headings);

  /// Returns a text such as "lcl mean (dB)".
  static std::string heading(const std::string& name, std::string_view unit);

  /// Adds a number in full precision. A gap, which is NaN, stays empty.
  void add(double number);
  /// Adds a text in such a way that no spreadsheet takes it for a formula.
  void add(std::string_view text);
  void end_row();
  void finish();

 private:
  void flush();

  std::optional<PendingFile> file_;
  std::string buffer_;
};

}  // namespace twinyield
