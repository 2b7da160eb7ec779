// The S-parameters and W-element tables of a result's nominal, best and worst cables. They say nothing of the
// yield, the tolerances or the construction.
#pragma once

#include <filesystem>
#include <vector>

#include "results/result_format.h"

namespace twinyield {

struct ModelRequest {
  std::filesystem::path folder;
  std::vector<double> lengths = {};  ///< By default the study's.
  std::string ranked_by = {};        ///< A limit or a curve. By default the limit that costs most.
  std::string condition = {};        ///< By default the first, if the study has any.
};

struct WrittenModels {
  std::vector<std::string> files;
  std::vector<std::string> warnings;
};

/// Throws an InputError before it writes anything, if a cable is lacking or a file is not its own to replace.
WrittenModels write_models(const StoredResult& result, const ModelRequest& request);

}  // namespace twinyield
