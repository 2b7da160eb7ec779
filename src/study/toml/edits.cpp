#include "study/edits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/toml/read_study.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

double plain_number(const Node* node) {
  return node == nullptr ? 1 : parse_quantity(node->value, {Dimension::none});
}

void forget_origins(Node& node) {
  node.origin = {};
  for (Node& child : node.children) forget_origins(child);
}

}  // namespace

Edit set_samples(uint64_t samples) {
  return {"sampling.samples", {Node::Kind::number, {}, std::to_string(samples)}};
}

Edit set_stored_curves(bool stored) {
  return {"output.curves", {Node::Kind::boolean, {}, stored ? "true" : "false"}};
}

Edit set_value(const std::string& key, double value, Dimension dimension) {
  if (dimension == Dimension::none) return {key, {Node::Kind::number, {}, fmt::format("{}", value)}};
  return {key, {Node::Kind::text, {}, fmt::format("{} {}", value, si_unit(dimension))}};
}

Edit set_spread(const VariedInput& varied, const Distribution& distribution, int digits) {
  const Distribution& old = varied.distribution;
  Node table = varied.as_written;
  const auto set = [&](const std::string& key, double value, Dimension dimension, int own_digits) {
    Node* node = table.find(key);
    if (node == nullptr) node = &table.children.emplace_back();
    *node = Node{dimension == Dimension::none ? Node::Kind::number : Node::Kind::text, key,
                 format_quantity(value, dimension, own_digits)};
  };
  const auto move = [&](const std::string& key, double from, double to) {
    if (table.find(key) == nullptr || to == from) return;
    // An end far from zero needs more digits to give the spread as closely.
    const double spreads = std::abs(to) / distribution.standard_deviation();
    set(key, to, varied.input->dimension,
        digits + static_cast<int>(std::clamp(std::log10(spreads), 0.0, 12.0)));
  };

  if (old.kind() == Distribution::Kind::measured) {
    set("scale",
        plain_number(table.find("scale")) * distribution.standard_deviation() / old.standard_deviation(),
        Dimension::none, digits);
  } else if (table.find("tolerance") != nullptr) {
    set("tolerance", 3 * plain_number(table.find("cpk")) * distribution.scale(), varied.input->dimension,
        digits);
  } else if (table.find("sigma") != nullptr) {
    set("sigma",
        old.kind() == Distribution::Kind::lognormal ? distribution.standard_deviation()
                                                    : distribution.scale(),
        varied.input->dimension, digits);
  }
  move("min", old.low(), distribution.low());
  move("mode", old.location(), distribution.location());
  move("max", old.high(), distribution.high());
  return {varied.source, table};
}

Edit set_swept_value(const SweepAxis& axis, size_t index) {
  Edit edit{axis.key, axis.settings[index]};
  // A message names the sweep's point instead.
  forget_origins(edit.value);
  return edit;
}

Study edited(const Study& study, const std::vector<Edit>& edits) {
  Node document = study.definition().document;
  document.erase("sweep");
  return reread_study(study.definition(), std::move(document), edits);
}

}  // namespace twinyield
