#pragma once

#include "report/currents/picture.h"

namespace twinyield {

/// Returns an HTML page with the `picture`, and with charts of every model's density across and around each
/// conductor.
std::string currents_page(std::span<const ModelCurrents> models, const std::string& picture,
                          const std::string& title);

}  // namespace twinyield
