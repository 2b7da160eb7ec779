// Attachments are the files that a study names: a gauge's readings, a limit's corners and a fixture's
// S-parameters.
#pragma once

#include <filesystem>
#include <map>

#include "study/toml/reader.h"

namespace twinyield {

/// Finds those files, and keeps their text so that a result can carry it.
class Attachments {
 public:
  /// `embedded` is the study's own table of texts, which comes before the disk.
  Attachments(std::filesystem::path folder, const Field& embedded);

  /// Returns the file as UTF-8, and a workbook as `workbook_as_text` does. Throws an InputError if it cannot
  /// be read.
  const std::string& text_of(const std::string& name);
  [[nodiscard]] bool is_embedded(const std::string& name) const { return embedded_.contains(name); }
  /// Keeps every file that a text within `value` names. A point of a sweep can then be read on any machine.
  void keep_files_named_in(const Node& value);

  /// One for each file whose encoding is not certain.
  [[nodiscard]] const std::vector<std::string>& cautions() const { return cautions_; }
  /// Holds every text that was read, by the name that the study gives it.
  [[nodiscard]] const std::map<std::string, std::string>& used() const { return used_; }

 private:
  std::filesystem::path folder_;
  std::map<std::string, std::string> embedded_;
  std::map<std::string, std::string> used_;
  std::vector<std::string> cautions_;
};

}  // namespace twinyield
