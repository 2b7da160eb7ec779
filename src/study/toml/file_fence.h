#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

namespace twinyield {

/// While one lives, no study of this process can read a file that none had asked for before `close`. It
/// holds for the whole process, as a study is read again in many places.
class FileFence {
 public:
  FileFence();
  FileFence(const FileFence&) = delete;
  FileFence& operator=(const FileFence&) = delete;
  ~FileFence();

  /// Only from then on may several threads read studies.
  void close() { is_closed_ = true; }
  /// Returns when each file within it was last written.
  [[nodiscard]] std::vector<std::filesystem::file_time_type> dates() const;
  /// Throws an InputError if a closed fence keeps the file out.
  static void ask_for(const std::filesystem::path& file);

 private:
  std::set<std::string> admitted_;
  bool is_closed_ = false;
};

}  // namespace twinyield
