#include "study/toml/unstated.h"

#include <fmt/format.h>

#include <algorithm>

#include "study/toml/cable_keys.h"
#include "study/toml/read_cable.h"

namespace twinyield {
namespace {

bool scatters(const Input* input, const StudyDefinition& study) {
  return std::ranges::find(study.varied, input, &VariedInput::input) != study.varied.end() ||
         std::ranges::find(study.along, input, &Variation::input) != study.along.end();
}

bool is_ever_other_than(double value, const double& member, const StudyDefinition& study) {
  return member != value || scatters(&input_of(study.nominal, member), study);
}

void require_losses(const Field& root, const Limit& limit, StudyDefinition& study) {
  const Cable& cable = study.nominal;
  const auto require = [&](const double& member, std::string_view usual) {
    if (const Field field = field_of(root, input_of(cable, member)); !field) {
      study.refuse(field.origin(),
                   fmt::format("limit.{} judges the loss, so {} must be stated; {}, and 0 means none",
                               limit.name, field.path(), usual));
    }
  };
  const auto require_loss_tangent = [&](const double& permittivity, const double& loss_tangent) {
    if (is_ever_other_than(1, permittivity, study)) require(loss_tangent, "solid FEP has about 0.0004");
  };
  for (const Wire& wire : std::span(cable.wires).first(cable.wire_count())) {
    require_loss_tangent(wire.permittivity, wire.loss_tangent);
    require(wire.roughness, R"(drawn wire has about "0.1 um")");
  }
  require_loss_tangent(cable.fill_permittivity, cable.fill_loss_tangent);
  if (cable.extrusion.shape != ExtrusionShape::none)
    require_loss_tangent(cable.extrusion.permittivity, cable.extrusion.loss_tangent);
  if (is_ever_other_than(0, cable.shield.liner_thickness, study))
    require(cable.shield.liner_loss_tangent, "polyester has about 0.01");
  require(cable.shield.roughness, R"(foil has about "0.3 um")");
}

/// One wire's offset or ovality in one form hides that of [wire] in the other. Half of a form must not do so
/// in silence.
void require_whole_forms(const Field& root, StudyDefinition& study) {
  for (const TurningPart& part : turning_parts()) {
    const Field own = root[part.size->table()];
    for (const auto& [given, missing] :
         {std::pair(part.x, part.y), {part.y, part.x}, {part.angle, part.size}}) {
      const std::optional<Field> hidden = other_form_in(root["wire"], *given);
      if (!hidden || !own[given->name()] || own[missing->name()]) continue;
      study.doubt(own[given->name()].origin(), fmt::format("{} takes the place of {}, so state {} too",
                                                           given->key, hidden->path(), missing->key));
    }
  }
}

}  // namespace

void draw_unstated_directions(const Field& root, Attachments& attachments, StudyDefinition& study) {
  const Node any_direction{.children = {{Node::Kind::text, "distribution", "uniform"},
                                        {Node::Kind::text, "min", "-180 deg"},
                                        {Node::Kind::text, "max", "180 deg"}}};
  for (const TurningPart& part : turning_parts()) {
    const Field angle = field_of(root, *part.angle);
    if (!angle && scatters(part.size, study))
      read_input({&any_direction, angle.path(), angle.origin(), root.problems()}, *part.angle, attachments,
                 study);
  }
}

void refuse_unstated_inputs(const Field& root, StudyDefinition& study) {
  require_whole_forms(root, study);
  const Shield& shield = study.nominal.shield;
  const auto caps_loss = [](const Limit& limit) {
    return limit.curve_metric != nullptr && worst_of(limit.curve_metric->curve) == Worst::largest &&
           std::ranges::any_of(limit.masks, &Mask::is_upper);
  };
  if (const auto limit = std::ranges::find_if(study.limits, caps_loss); limit != study.limits.end())
    require_losses(root, *limit, study);

  const auto judges_imbalance = [](const Limit& limit) {
    return limit.curve_metric != nullptr ? measures_imbalance(limit.curve_metric->curve)
                                         : limit.scalar_metric->measures_imbalance;
  };
  const Field seam = root["shield"]["overlap_angle"];
  if (!seam && is_ever_other_than(0, shield.overlap_step, study) &&
      std::ranges::any_of(study.limits, judges_imbalance)) {
    study.refuse(
        seam.origin(),
        R"(where the seam lies decides the imbalance, so shield.overlap_angle must be stated; "0 deg" is beside wire 1, and { distribution = "uniform", min = "0 deg", max = "360 deg" } is anywhere)");
  }
  const Field liner = root["shield"]["liner_permittivity"];
  if (!liner && is_ever_other_than(0, shield.liner_thickness, study))
    study.doubt(liner.origin(), "the liner has no shield.liner_permittivity; polyester has about 3.2");
}

}  // namespace twinyield
