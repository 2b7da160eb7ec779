#include "cli/network_words.h"

#include <fmt/format.h>

namespace twinyield::cli {

std::string explain(const PortOrder& order) {
  if (order.size() == 2) return fmt::format("through path {}->{}", order[0] + 1, order[1] + 1);
  return fmt::format(
      "through paths {0}->{2} and {1}->{3}, with ports {0} and {1} at end 1 (--ports {0},{1},{2},{3})",
      order[0] + 1, order[1] + 1, order[2] + 1, order[3] + 1);
}

void print_quality(const std::optional<Quality>& quality) {
  if (!quality) return;
  const auto graded = [](double figure, std::array<double, 3> least) {
    return fmt::format("{:.2f} % ({})", figure,
                       figure > least[0]   ? "good"
                       : figure > least[1] ? "acceptable"
                       : figure > least[2] ? "inconclusive"
                                           : "poor");
  };
  fmt::print("Quality by IEEE 370: passivity {}, reciprocity {}, causality {}\n",
             graded(quality->passivity, {99.9, 99, 80}), graded(quality->reciprocity, {99.9, 99, 80}),
             graded(quality->causality, {80, 50, 20}));
}

}  // namespace twinyield::cli
