#include "study/toml/cable_keys.h"

#include <fmt/format.h>

namespace twinyield {
namespace {

/// Returns true if the study gives the input a distribution, or a value other than zero.
bool is_in_use(const Field& root, const Input& input, const Cable& cable) {
  const Field field = field_of(root, input);
  return field && (field.is(Node::Kind::table) || input.get(cable) != 0);
}

void doubt_if_alone(const Field& field, const Field& needed, StudyDefinition& study) {
  if (field && !needed)
    study.doubt(field.origin(), fmt::format("{} has no effect without {}; state that too, or 0 for none",
                                            field.path(), needed.path()));
}

void check_plating(const Field& metal, const Field& thickness, double nominal_thickness,
                   StudyDefinition& study) {
  doubt_if_alone(metal, thickness, study);
  if (!metal && (nominal_thickness > 0 || thickness.is(Node::Kind::table)))
    thickness.reject("needs its metal; add plating = \"tin\" or another");
}

void check_shield_keys(const Field& root, StudyDefinition& study) {
  const Cable& cable = study.nominal;
  const auto uses = [&](const double& member) { return is_in_use(root, input_of(cable, member), cable); };
  const Field shield = root["shield"];
  for (const char* key : {"liner_permittivity", "liner_loss_tangent"})
    doubt_if_alone(shield[key], shield["liner_thickness"], study);
  for (const char* key : {"overlap_void", "overlap_angle", "overlap_direction"})
    doubt_if_alone(shield[key], shield["overlap_step"], study);
  if (uses(cable.shield.overlap_step) && !shield["overlap_void"])
    shield["overlap_void"].reject(
        "is missing; give the length of the void beside the overlap's step, with its unit");
  if (cable.drain.position == DrainPosition::none) return;
  const Field drain = root["drain"];
  check_plating(drain["plating"], drain["plating_thickness"], cable.drain.plating_thickness, study);
}

}  // namespace

std::optional<Field> other_form_in(const Field& table, const Input& input) {
  for (const Input& other : inputs()) {
    const bool is_rival =
        (input.has(kIsPolar) && other.has(kIsCartesian)) || (input.has(kIsCartesian) && other.has(kIsPolar));
    if (is_rival && other.group == input.group && table[other.name()]) return table[other.name()];
  }
  return std::nullopt;
}

Field field_of(const Field& root, const Input& input) {
  const std::string_view name = input.name();
  const Field table = root[input.table()];
  return input.part != Part::wire || table[name] || other_form_in(table, input) ? table[name]
                                                                                : root["wire"][name];
}

Field field_of(const Field& root, const std::string& key) { return field_of(root, *find_input(key)); }

void check_dependent_keys(const Field& root, StudyDefinition& study) {
  const Cable& cable = study.nominal;
  check_shield_keys(root, study);
  for (int i = 0; i < cable.wire_count(); ++i) {
    const Wire& wire = cable.wires[i];
    const auto key = [&](std::string_view name) {
      return field_of(root, fmt::format("wire{}.{}", i + 1, name));
    };
    const auto is_set = [&](const char* name, bool changed) {
      return changed || key(name).is(Node::Kind::table);
    };
    check_plating(key("plating"), key("plating_thickness"), wire.plating_thickness, study);
    if (wire.insulated && !key("permittivity")) {
      study.doubt(key("insulation_diameter").origin(),
                  key("insulation_diameter").path() +
                      " has no permittivity beside it; give its permittivity, or Dk, which is 1 for air");
    }
    for (const char* side : {"inner", "outer"}) {
      for (const char* property : {"permittivity", "loss_tangent"})
        doubt_if_alone(key(fmt::format("{}_skin_{}", side, property)),
                       key(fmt::format("{}_skin_thickness", side)), study);
    }
    doubt_if_alone(key("ovality_angle"), key("ovality"), study);
    if (wire.insulated) continue;
    for (const Input& input : inputs()) {
      if (input.part == Part::wire && input.wire == i && input.has(kNeedsFieldSolver) &&
          is_in_use(root, input, cable))
        field_of(root, input)
            .reject("needs an insulation_diameter; for one dielectric round both wires, use [extrusion]");
    }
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
  if (cable.extrusion.shape != ExtrusionShape::none) refuse(root["extrusion"]["shape"], "extrusion");
  for (const Input& input : inputs()) {
    if (input.part == Part::shield && input.has(kNeedsFieldSolver) && is_in_use(root, input, cable))
      refuse(field_of(root, input), "liner or overlap");
  }
  if (cable.shield.shape == ShieldShape::wrapped) refuse(root["shield"]["shape"], "wrapped shield");
  if (cable.drain.position != DrainPosition::none) refuse(root["drain"]["position"], "drain");
}

}  // namespace twinyield
