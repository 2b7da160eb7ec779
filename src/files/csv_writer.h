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
  /// It replaces only a file that starts with the same two headings.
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
