#include "study/load.h"

#include "results/result_format.h"
#include "study/definition.h"
#include "study/size_limits.h"
#include "study/stored_run.h"
#include "text/text.h"

namespace twinyield {

const std::string& Study::title() const { return definition_->title; }
const std::string& Study::text() const { return definition_->text; }

Study read_study(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                 PlainNumbers numbers) {
  if (!starts_as_hdf5(file)) return parse_study(read_bytes(file, kMaxStudyBytes), file, overrides, numbers);
  return with_overrides(study_in(file), overrides, numbers);
}

Study load_study(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return read_study(file, overrides, PlainNumbers::need_units);
}

}  // namespace twinyield
