#include "results/result_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>

#include <cstdio>

#include "files/version.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

void require_room(const PendingFile& pending, uint64_t bytes) {
  constexpr uint64_t kBlockBytes = 512;
  std::error_code unknown;
  const auto space = std::filesystem::space(pending.path(), unknown);
  struct stat taken{};
  fstat(pending.descriptor(), &taken);
  const uint64_t room = space.available + taken.st_blocks * kBlockBytes;
  if (unknown || space.capacity == 0 || room >= bytes) return;
  throw InputError(fmt::format("the result would take {:.1f} MB, and its disk has {:.1f} MB free",
                               static_cast<double>(bytes) / 1e6, static_cast<double>(room) / 1e6));
}

/// HDF5 truncates any file that it creates, which would lose the rows of a resumed run. So HDF5 creates a
/// temporary file, and its file descriptor is then redirected to the partial result.
Hdf5Node create_over(const PendingFile& pending) {
  if (pending.size() == 0) return Hdf5Node::create_file(pending.path());
  const PendingFile decoy(pending.path());
  Hdf5Node file = Hdf5Node::create_file(decoy.path());
  file.divert_to(pending.descriptor());
  return file;
}

}  // namespace

ResultFile::ResultFile(const PendingFile& pending, ResultKind kind, const std::string& study_text,
                       uint64_t expected_bytes) {
  require_room(pending, expected_bytes);
  root_ = create_over(pending);
  root_.set("format", kResultFormat);
  root_.set("format_version", kResultFormatVersion);
  root_.set("kind", name_of(kind));
  root_.set("version", program_version());
  root_.set("commit", program_commit());
  root_.add_text("study", study_text);
}

ResultFile::~ResultFile() {
  std::FILE* scrap = finished_ ? nullptr : std::tmpfile();
  if (scrap == nullptr) return;
  try {
    root_.divert_to(fileno(scrap));
  } catch (const Hdf5Error&) {  // NOLINT(bugprone-empty-catch)
    // HDF5's own records then go into the partial file, where a resume overwrites them.
  }
  std::fclose(scrap);
}

void ResultFile::finish(const std::set<std::string>& instruction_sets) {
  root_.set("instruction_set", fmt::format("{}", fmt::join(instruction_sets, " ")));
  root_.set("complete", uint64_t{1});
  root_.close();
  finished_ = true;
}

}  // namespace twinyield
