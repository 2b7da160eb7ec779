#pragma once

#include <span>

#include "study/definition.h"
#include "study/toml/overrides.h"
#include "twinyield/study.h"

namespace twinyield {

/// Applies the edits to `document`, which came from `study`, and validates the whole again.
Study reread_study(const StudyDefinition& study, Node document, std::span<const Edit> edits);

/// Returns a study file, which has its provenance in comments at the top.
std::string text_of(const Node& document, const Provenance& provenance);

}  // namespace twinyield
