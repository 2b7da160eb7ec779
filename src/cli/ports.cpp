#include "cli/ports.h"

#include <fmt/format.h>

namespace twinyield::cli {

std::string explain(const PortOrder& order) {
  if (order.size() == 2) return fmt::format("through path {}->{}", order[0] + 1, order[1] + 1);
  return fmt::format(
      "through paths {0}->{2} and {1}->{3}, with ports {0} and {1} at end 1 (--ports {0},{1},{2},{3})",
      order[0] + 1, order[1] + 1, order[2] + 1, order[3] + 1);
}

}  // namespace twinyield::cli
