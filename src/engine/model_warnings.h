#pragma once

#include <string>
#include <vector>

#include "engine/link_model.h"

namespace twinyield {

struct Warning {
  /// Warnings of one topic differ only in their figures, so a sweep gives the first of each.
  std::string topic;
  std::string text;

  void serialize(auto& archive) { archive(topic, text); }
};

std::vector<std::string> texts_of(std::span<const Warning> warnings);

/// Returns the study's own warnings, and one for each effect that it relies on and the model leaves out. The
/// weak-coupling line is tried on `cables`, which must be able to exist.
std::vector<Warning> model_warnings(const LinkModel& model, std::span<const Cable> cables);

}  // namespace twinyield
