#include "analyses/new_study_file.h"

#include <fmt/format.h>

#include "jobs/identity.h"
#include "study/definition.h"

namespace twinyield {

NewStudyFile::NewStudyFile(const std::filesystem::path& path, ResultKind kind, const Study& source)
    : path_(path), signature_("# Written by twinyield " + command_of(kind)) {
  const StudyDefinition& before = source.definition();
  if (kind == ResultKind::allocation)
    remark_ = fmt::format(", for a yield of {:.10g} %", 100 * before.allocation.yield);
  std::error_code ignored;
  if (std::filesystem::equivalent(path, before.file, ignored))
    throw InputError("the new study would replace " + before.file.string() + "; name it with --study-output");
  require_own_file(path, signature_);
  file_ = std::make_unique<PendingFile>(path);
}

void NewStudyFile::commit(const Study& study) {
  require_own_file(path_, signature_);
  file_->commit(fmt::format("{}{}. Delete this line to keep it from being replaced.\n{}", signature_, remark_,
                            study.text()));
}

}  // namespace twinyield
