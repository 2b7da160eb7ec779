#include "analyses/new_study_file.h"

#include <fmt/format.h>
#include <zlib.h>

#include "study/definition.h"
#include "study/load.h"
#include "study/size_limits.h"
#include "text/text.h"

namespace twinyield {

namespace {

/// Ends the first line, and covers all the others.
std::string seal_of(std::string_view text) {
  return fmt::format(". Once edited, it is never replaced ({:08x}).\n",
                     crc32_z(0, reinterpret_cast<const Bytef*>(text.data()), text.size()));
}

}  // namespace

NewStudyFile::NewStudyFile(const std::filesystem::path& path, const ResultKind& kind, const Study& source)
    : path_(path), signature_("# Written by twinyield " + kind.command) {
  const StudyDefinition& before = source.definition();
  std::error_code ignored;
  if (std::filesystem::equivalent(path, before.written->file, ignored))
    throw InputError("the new study would replace " + before.written->file.string() +
                     "; name it with --study-output");
  require_unedited();
  file_ = std::make_unique<PendingFile>(path);
}

void NewStudyFile::require_unedited() const {
  require_own_file(path_, signature_);
  if (std::error_code ignored; !std::filesystem::exists(path_, ignored)) return;
  const std::string text = read_bytes(path_, kMaxStudyBytes);
  const size_t body = text.find('\n') + 1;
  if (text.substr(0, body).ends_with(seal_of(text.substr(body)))) return;
  throw InputError(
      path_.string() +
      " may have been edited since it was written, so it is left alone; delete it, or choose another name");
}

void NewStudyFile::commit(const Study& study) {
  require_unedited();
  // The file is a study in its own right, and its reader may undo what was changed to make it.
  const WrittenStudy& written = *study.definition().written;
  const std::string text = text_of(
      written.document, {.warnings = written.provenance.warnings, .folder = written.provenance.folder});
  file_->commit(signature_ + seal_of(text) + text);
}

}  // namespace twinyield
