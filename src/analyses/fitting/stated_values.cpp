#include "analyses/fitting/stated_values.h"

#include <algorithm>
#include <cmath>

#include "text/quantity.h"

namespace twinyield {
namespace {

/// The spreads from reel to reel that are assumed at first. A plant's mean may lie three of them off.
constexpr double kShareOfLength = 0.003;
constexpr double kShareOfListedLength = 0.001;  ///< Of the error in a length that the sheet of reels gives.
constexpr double kShareOfLossTangent = 0.1;
constexpr double kUnstatedLossTangent = 1e-4;
constexpr double kShareOfSquaredRoughness = 0.2;
constexpr double kUnstatedRoughness = 0.12e-6;
constexpr double kFixtureReflection = 0.006;

bool is_in_solid(const Input& input, const Cable& cable) {
  if (&input == &input_of(cable, cable.fill_loss_tangent)) return cable.fill_permittivity > 1;
  return &input != &input_of(cable, cable.shield.liner_loss_tangent) || cable.shield.liner_thickness > 0;
}

/// Returns the key of both wires, if the study has just the one value for them.
std::string key_in(const StudyDefinition& study, const Input& input) {
  const auto is_overridden = [&](const char* wire) {
    const Node* table = study.written->document.find(wire);
    return table != nullptr && table->find(input.name()) != nullptr;
  };
  return input.part != Part::wire || is_overridden("wire1") || is_overridden("wire2")
             ? input.key
             : "wire." + std::string(input.name());
}

}  // namespace

double StatedValue::value_of(const Member& member, double score) const {
  const double value = member.mean + score * member.spread;
  return is_squared ? std::copysign(std::sqrt(std::abs(value)), value) : value;
}

double StatedValue::spread_of(const Member& member, double score, double spread) const {
  const double least = member.input->low;
  return (std::max(value_of(member, score + spread), least) -
          std::max(value_of(member, score - spread), least)) /
         2;
}

void StatedValue::set(Cable& cable, double score) const {
  for (const Member& member : members) member.input->set(cable, value_of(member, score));
}

std::vector<Edit> StatedValue::edits(const StudyDefinition& study, double mean, double spread) const {
  constexpr int kDigits = 3;
  std::vector<Edit> found;
  for (const Member& member : members) {
    const std::string key = key_in(study, *member.input);
    const auto number = [&](const std::string& name, double value) {
      Node node = set_rounded_value(study, key, std::max(value, 0.0), member.input->dimension, kDigits).value;
      node.key = name;
      return node;
    };
    Node value = number("mean", value_of(member, mean));
    if (const double sigma = spread_of(member, mean, spread); sigma > 0) {
      value = {.children = {value, number("sigma", sigma), number("min", 0)}};
      if (key.starts_with("wire.") && study.nominal.wire_count() == 2)
        value.children.push_back({Node::Kind::number, "between_wires", "1"});
    }
    if (found.empty() || found.back().key != key) found.push_back({key, value});
  }
  return found;
}

std::vector<StatedValue> stated_values(const StudyDefinition& study, bool lengths_are_listed) {
  const Cable& cable = study.nominal;
  std::vector<StatedValue::Member> length, dielectrics, wires, shield;
  for (const Input& input : inputs()) {
    const auto varies = [&](const VariedInput& varied) {
      return varied.input == &input && varied.distribution.standard_deviation() > 0;
    };
    if (!missing_prerequisite(input, cable).empty() || std::ranges::any_of(study.varied, varies)) continue;
    const double value = input.get(cable);
    if (&input == &input_of(cable, cable.length))
      length.push_back({&input, value, (lengths_are_listed ? kShareOfListedLength : kShareOfLength) * value});
    if (input.has(kIsLossTangent) && is_in_solid(input, cable))
      dielectrics.push_back({&input, value, value > 0 ? kShareOfLossTangent * value : kUnstatedLossTangent});
    if (input.name() == "roughness")
      (input.part == Part::wire ? wires : shield)
          .push_back(
              {&input, square(value), kShareOfSquaredRoughness * square(value) + square(kUnstatedRoughness)});
  }
  std::vector<StatedValue> found;
  for (const auto* members : {&length, &dielectrics, &wires, &shield}) {
    if (members->empty()) continue;
    // The member that is nearest to zero bounds the score.
    const auto [input, mean, spread] =
        std::ranges::min(*members, {}, [](const StatedValue::Member& own) { return own.mean / own.spread; });
    found.push_back(
        {*members,
         members == &wires || members == &shield,
         {input, Distribution::normal(mean, spread, -HUGE_VAL, HUGE_VAL), key_in(study, *input), {}}});
  }
  if (study.has_fixtures()) {
    static const Input reflection{"fixture.reflection", Dimension::none, -HUGE_VAL, HUGE_VAL, 0, "", 0};
    found.push_back({{},
                     false,
                     {&reflection,
                      Distribution::normal(0, kFixtureReflection, -HUGE_VAL, HUGE_VAL),
                      reflection.key,
                      {}}});
  }
  return found;
}

}  // namespace twinyield
