#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "twinyield/study.h"

namespace twinyield {

/// Works as `load_study` does, from a file's bytes. `file` names it in messages, and the files that it names
/// lie beside it.
Study parse_study(const std::string& bytes, const std::filesystem::path& file,
                  const std::vector<std::string>& overrides = {});

}  // namespace twinyield
