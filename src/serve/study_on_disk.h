#pragma once

#include <filesystem>
#include <string>

namespace twinyield::serve {

/// The study's file, as it was last read or written.
class StudyOnDisk {
 public:
  /// Throws an InputError unless the file is TOML. It may still have mistakes as a study.
  explicit StudyOnDisk(std::filesystem::path path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Returns the bytes that `save` would write.
  [[nodiscard]] std::string bytes_of(const std::string& text) const;
  /// Says whether something else has written it since. It reads the file only if its date has moved.
  [[nodiscard]] bool seems_changed();
  /// Throws, and leaves the file alone, if its bytes have changed or it is write-protected.
  void save(const std::string& text);

 private:
  [[nodiscard]] bool has_changed() const;

  std::filesystem::path path_;
  std::string bytes_;
  std::string text_;
  std::filesystem::file_time_type looked_at_;
  bool seemed_changed_ = false;
};

}  // namespace twinyield::serve
