#include "study/toml/passes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cable/status.h"
#include "study/toml/cable_keys.h"
#include "text/text.h"

namespace twinyield {
namespace {

void read_construction(const Field& root, Cable& cable) {
  for (const Key& table : root.key().keys) {
    if (table.is_part()) root[table.name].check_table();
  }
  for (const auto* name : {"wire", "wire1", "wire2"}) {
    const Field wire = root[name];
    for (const Input& input : inputs()) {
      if (input.wire != 0 || !input.has(kIsPolar) || !wire[input.name()]) continue;
      if (const std::optional<Field> other = other_form_in(wire, input))
        wire[input.name()].reject(fmt::format("cannot stand beside {}; give one form", other->path()));
    }
  }
  if (root["extrusion"])
    cable.extrusion.shape =
        root["extrusion"]["shape"].choice() == 1 ? ExtrusionShape::ellipse : ExtrusionShape::stadium;
  if (root["shield"]["overlap_direction"].choice() == 1) cable.shield.overlap_direction = Turn::clockwise;
  cable.drain.outside = root["drain"]["outside"].flag() == true;
  cable.type = root["cable"]["type"].chosen<CableType>();
  cable.shield.shape = root["shield"]["shape"].chosen<ShieldShape>();
  if (root["drain"]) cable.drain.position = root["drain"]["position"].chosen<DrainPosition>();
  cable.has_pitch = static_cast<bool>(root["cable"]["pitch"]);
  cable.shield.has_diameter = static_cast<bool>(root["shield"]["diameter"]);
  cable.wires[0].insulated = static_cast<bool>(field_of(root, "wire1.insulation_diameter"));
  cable.wires[1].insulated = static_cast<bool>(field_of(root, "wire2.insulation_diameter"));

  if (cable.type == CableType::coax) {
    if (cable.has_pitch)
      root["cable"]["pitch"].reject("means nothing in a coax; wire.offset_x moves its wire");
    if (root["wire2"]) root["wire2"].reject("means nothing in a coax, which has one wire");
  }
  if (cable.shield.shape == ShieldShape::wrapped && cable.shield.has_diameter) {
    root["shield"]["diameter"].reject("means nothing for a wrapped shield, which follows what it encloses");
  }
}

bool belongs_to(const Cable& cable, const Input& input) {
  if (input.part == Part::wire) return input.wire < cable.wire_count();
  if (input.part == Part::extrusion) return cable.extrusion.shape != ExtrusionShape::none;
  return input.part != Part::drain || cable.drain.position != DrainPosition::none;
}

void check_nominal_exists(const Field& root, const Cable& cable) {
  const Status status = check_geometry(cable);
  if (status == Status::ok) return;
  const std::vector<std::string> keys = keys_behind(status);
  const Field first = field_of(root, keys.front());
  std::vector<std::string> others;
  for (const std::string& key : std::span(keys).subspan(1)) {
    const Input& input = *find_input(key);
    const Field field = field_of(root, input);
    const std::string said = field.path() + " is " + format_quantity(input.get(cable), input.dimension);
    if (field && std::ranges::find(others, said) == others.end()) others.push_back(said);
  }
  const std::string context = others.empty() ? "" : fmt::format(" ({})", fmt::join(others, ", "));
  const bool wrapped_on_metal =
      keys.front() == "shield.diameter" && cable.shield.shape == ShieldShape::wrapped;
  if (wrapped_on_metal) {
    root["shield"]["shape"].reject("needs an insulation_diameter on every wire, or else " + describe(status));
  } else {
    first.reject(fmt::format(
        "{} {}{}", first ? is_unsolved(status) ? "is beyond the model:" : "is impossible:" : "is missing, so",
        describe(status), context));
  }
}

/// A data sheet for foam gives a velocity of propagation in place of the permittivity.
bool rejects_velocity(const Field& value, const Input& input) {
  if (!input.name().ends_with("permittivity") || !value.is(Node::Kind::text)) return false;
  const TypedNumber number = read_number(value.node().value);
  if (number.rest != "%" || number.reading != TypedNumber::Reading::clear || number.value() < 10 ||
      number.value() >= 100)
    return false;
  const double permittivity = 1e4 / (number.value() * number.value());
  value.reject(
      fmt::format("must be from 1 to 100. If it is a velocity of propagation, give a permittivity of {:.4g}, "
                  "and \u00B1 {:.2g} for each \u00B1 1 % of it",
                  permittivity, 2 * permittivity / number.value()));
  return true;
}

}  // namespace

void read_input(const Field& field, const Input& input, Attachments& attachments, StudyDefinition& study) {
  double value = std::isnan(input.default_value) ? input.get(study.nominal) : input.default_value;
  if (rejects_velocity(field.is(Node::Kind::table) ? field["mean"] : field, input)) return;
  if (field.is(Node::Kind::table)) {
    std::optional<Distribution> distribution = read_distribution(field, input, attachments, study);
    if (!distribution) return;
    value = distribution->mean();
    if (!input.allows(value)) {
      field.reject(fmt::format("has a mean of {}, which {}", format_quantity(value, input.dimension),
                               bounds_rule({input.low, input.high}, input.dimension)));
    }
    study.varied.push_back({&input, std::move(*distribution), field.path(), field.node()});
  } else {
    value = field.quantity(form_of(input), {input.low, input.high}).value_or(value);
  }
  input.set(study.nominal, value);
  if (field || (value != 0 && !std::isnan(input.default_value))) study.active_inputs.push_back(&input);
}

void read_cable(const Field& root, Attachments& attachments, StudyDefinition& study) {
  const size_t problems_before = root.problems().count();
  read_construction(root, study.nominal);
  for (const Input& input : inputs()) {
    if (!belongs_to(study.nominal, input)) continue;
    const Field field = field_of(root, input);
    if (!input.has(kRequiredInput) ||
        field.required(
            fmt::format("{}{}", input.meaning, input.dimension == Dimension::none ? "" : ", with its unit")))
      read_input(field, input, attachments, study);
  }
  check_dependent_keys(root, study);
  if (study.section.model == SectionModel::conformal) check_closed_forms_apply(root, study.nominal);
  if (root.problems().count() == problems_before) check_nominal_exists(root, study.nominal);
}

}  // namespace twinyield
