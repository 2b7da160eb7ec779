#include "study/load.h"

#include "results/result_format.h"
#include "study/definition.h"
#include "study/size_limits.h"
#include "text/encoding.h"
#include "text/text.h"

namespace twinyield {

const std::string& Study::title() const { return definition_->title; }
const std::string& Study::text() const { return definition_->text; }

Study read_study(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                 PlainNumbers numbers) {
  return parse_study(starts_as_hdf5(file) ? read_study_text(file) : read_bytes(file, kMaxStudyBytes), file,
                     overrides, numbers);
}

Study load_study(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return read_study(file, overrides, PlainNumbers::need_units);
}

Study study_in(const StoredResult& result) { return parse_study(read_study_text(result), result.path); }

}  // namespace twinyield
