#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "twinyield/study.h"

namespace twinyield {

/// As `load_study`, from a file's bytes. `file` names it in messages, and the files that it names lie beside
/// it.
Study parse_study(const std::string& bytes, const std::filesystem::path& file,
                  const std::vector<std::string>& overrides = {});

/// The same study with more overrides, and without its [[sweep]] if `keep_sweep` is false.
Study changed_study(const Study& study, const std::vector<std::string>& overrides, bool keep_sweep = false);

}  // namespace twinyield
