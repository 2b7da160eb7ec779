#include "study/toml/read_cable.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "cable/status.h"
#include "study/toml/read_distribution.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Returns the key that gives an input. A wire's own table comes before [wire], and an offset in one form
/// hides the other.
Field field_of(const Field& root, const Input& input) {
  const std::string_view name = input.name();
  const Field table = root[input.table()];
  if (input.part != Part::wire || table[name]) return table[name];
  const bool hidden = (input.has(kIsPolarOffset) && (table["offset_x"] || table["offset_y"])) ||
                      (input.has(kIsCartesianOffset) && (table["offset"] || table["offset_angle"]));
  return hidden ? table[name] : root["wire"][name];
}

Field field_of(const Field& root, const std::string& key) { return field_of(root, *find_input(key)); }

std::vector<std::string> keys_of(std::string_view table, std::vector<std::string> others = {}) {
  for (const Input& input : inputs()) {
    if (input.table() == table) others.emplace_back(input.name());
  }
  return others;
}

void read_construction(const Field& root, Cable& cable) {
  root["cable"].expect_table(keys_of("cable", {"type"}));
  root["shield"].expect_table(keys_of("shield", {"shape"}));
  root["drain"].expect_table(keys_of("drain", {"position"}));
  for (const auto* name : {"wire", "wire1", "wire2"}) {
    const Field wire = root[name];
    wire.expect_table(keys_of("wire1"));
    if ((wire["offset_x"] || wire["offset_y"]) && (wire["offset"] || wire["offset_angle"])) {
      wire[wire["offset"] ? "offset" : "offset_angle"].reject(
          "cannot stand beside offset_x or offset_y; give one form");
    }
  }
  root["cable"]["type"].choose({"twinax", "coax"}, cable.type);
  root["shield"]["shape"]
      .required(R"("round" or "wrapped")")
      .choose({"round", "wrapped"}, cable.shield.shape);
  if (root["drain"]) {
    root["drain"]["position"]
        .required(R"("top", "bottom" or "sides")")
        .choose({"none", "top", "bottom", "sides"}, cable.drain.position);
  }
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
  return input.part != Part::drain || cable.drain.position != DrainPosition::none;
}

/// A key that would change nothing is likelier a mistake than a wish.
void check_dependent_keys(const Field& root, StudyDefinition& study) {
  const Cable& cable = study.nominal;
  for (int i = 0; i < cable.wire_count(); ++i) {
    const Wire& wire = cable.wires[i];
    const auto key = [&](const char* name) { return field_of(root, fmt::format("wire{}.{}", i + 1, name)); };
    const auto is_set = [&](const char* name, bool changed) {
      return changed || key(name).is(Node::Kind::table);
    };
    if (is_set("plating_thickness", wire.plating_thickness > 0) && !key("plating")) {
      key("plating_thickness").reject("needs its metal; add plating = \"tin\" or another");
    }
    if (key("plating") && !key("plating_thickness")) {
      study.warn(key("plating").path() + " has no effect without a plating_thickness");
    }
    if (wire.insulated && !key("permittivity")) {
      study.warn(key("insulation_diameter").path() +
                 " has no permittivity beside it, so the insulation is taken to be air; give its "
                 "permittivity, or Dk");
    }
    if (wire.insulated) continue;
    if (is_set("permittivity", wire.permittivity != 1)) {
      key("permittivity")
          .reject("needs an insulation_diameter; for a filled shield, use cable.fill_permittivity");
    }
    if (is_set("loss_tangent", wire.loss_tangent != 0)) {
      key("loss_tangent")
          .reject("needs an insulation_diameter; for a filled shield, use cable.fill_loss_tangent");
    }
  }
}

void check_closed_forms_apply(const Field& root, const Cable& cable) {
  const auto refuse = [](const Field& field, std::string_view part) {
    field.reject(fmt::format(
        R"(is outside the closed forms, which hold for bare wires in a filled round shield and know no {}; use model.cross_section = "field")",
        part));
  };
  for (int i = 0; i < cable.wire_count(); ++i) {
    if (cable.wires[i].insulated)
      refuse(field_of(root, fmt::format("wire{}.insulation_diameter", i + 1)), "insulation");
  }
  if (cable.shield.shape == ShieldShape::wrapped) refuse(root["shield"]["shape"], "wrapped shield");
  if (cable.drain.position != DrainPosition::none) refuse(root["drain"]["position"], "drain");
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

}  // namespace

void read_input(const Field& field, const Input& input, Attachments& attachments, StudyDefinition& study) {
  double value = std::isnan(input.default_value) ? 0 : input.default_value;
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
  if (field || value != 0) study.active_inputs.push_back(&input);
}

void read_cable(const Field& root, Attachments& attachments, StudyDefinition& study) {
  const size_t problems_before = root.problems().count();
  read_construction(root, study.nominal);
  for (const Input& input : inputs()) {
    if (!belongs_to(study.nominal, input)) continue;
    const Field field = field_of(root, input);
    if (!input.has(kRequiredInput) || field.required(fmt::format("{}, with its unit", input.meaning)))
      read_input(field, input, attachments, study);
  }
  check_dependent_keys(root, study);
  if (study.section.model == SectionModel::conformal) check_closed_forms_apply(root, study.nominal);
  if (root.problems().count() == problems_before) check_nominal_exists(root, study.nominal);
}

}  // namespace twinyield
