#include "serve/study_on_disk.h"

#include <sys/stat.h>
#include <unistd.h>

#include <utility>

#include "files/pending_file.h"
#include "results/result_format.h"
#include "study/size_limits.h"
#include "study/toml/document.h"
#include "text/encoding.h"
#include "text/text.h"

namespace twinyield::serve {

StudyOnDisk::StudyOnDisk(std::filesystem::path path) : path_(std::move(path)) {
  const std::string name = printable(path_.string(), 400);
  if (std::error_code ignored; !std::filesystem::is_regular_file(path_, ignored))
    throw InputError("there is no file " + name + "; `twinyield new` writes a study to start from");
  if (starts_as_hdf5(path_))
    throw InputError(name +
                     " is a result, and the page edits a study; `twinyield show --study` prints its own");
  bytes_ = read_bytes(path_, kMaxStudyBytes);
  text_ = decode(bytes_, name).text;
  if (parse_document(text_, name).children.empty())
    throw InputError(name + " is empty; `twinyield new` writes a study to start from");
}

std::string StudyOnDisk::bytes_of(const std::string& text) const {
  return text == text_ ? bytes_ : encode_like(text, bytes_);
}

bool StudyOnDisk::has_changed() const {
  try {
    return read_bytes(path_, kMaxStudyBytes) != bytes_;
  } catch (const InputError&) {
    return true;
  }
}

bool StudyOnDisk::seems_changed() {
  std::error_code ignored;
  const auto written_at = std::filesystem::last_write_time(path_, ignored);
  if (std::exchange(looked_at_, written_at) != written_at) seemed_changed_ = has_changed();
  return seemed_changed_;
}

void StudyOnDisk::save(const std::string& text) {
  const std::string name = printable(path_.filename().string());
  const auto require_unchanged = [&] {
    seemed_changed_ = has_changed();
    if (seemed_changed_) throw InputError(name + " has changed on the disk, so it is left alone");
  };
  require_unchanged();
  if (text == text_) return;
  struct stat before{};
  if (stat(path_.c_str(), &before) != 0 || (before.st_mode & 0222U) == 0 || access(path_.c_str(), W_OK) != 0)
    throw InputError(name + " is write-protected");
  PendingFile file(path_);
  // Only root may give a file away, but its owner may give it to a group of their own.
  if (fchown(file.descriptor(), before.st_uid, before.st_gid) != 0)
    std::ignore = fchown(file.descriptor(), static_cast<uid_t>(-1), before.st_gid);
  fchmod(file.descriptor(), before.st_mode & 0777U);
  std::string bytes = bytes_of(text);
  file.resize(0);
  file.append(bytes);
  file.flush();
  require_unchanged();
  file.commit();
  bytes_ = std::move(bytes);
  text_ = text;
}

}  // namespace twinyield::serve
