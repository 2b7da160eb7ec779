#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>

#include "math/constants.h"
#include "study/toml/cable_keys.h"

namespace twinyield {
namespace {

constexpr std::string_view kAnyAngle = R"({ distribution = "uniform", min = "0 deg", max = "360 deg" })";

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
    if (study.is_ever_other_than(1, permittivity)) require(loss_tangent, "solid FEP has about 0.0004");
  };
  for (const Wire& wire : std::span(cable.wires).first(cable.wire_count())) {
    require_loss_tangent(wire.permittivity, wire.loss_tangent);
    require(wire.roughness, R"(drawn wire has about "0.1 um")");
  }
  require_loss_tangent(cable.fill_permittivity, cable.fill_loss_tangent);
  if (cable.extrusion.shape != ExtrusionShape::none)
    require_loss_tangent(cable.extrusion.permittivity, cable.extrusion.loss_tangent);
  if (study.is_ever_other_than(0, cable.shield.liner_thickness))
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

bool judges_imbalance(const Limit& limit) { return limit.metric->measures_imbalance(); }

/// Wires that vary in step either stay each other's mirror image, which reflects but does not convert, or
/// move the same way along x, which converts but does not reflect. A size and an angle can do either.
bool is_hidden_in_step(const Input& input, const Limit& limit) {
  const bool breaks_mirror = std::ranges::any_of(turning_parts(), [&](const TurningPart& part) {
    return &input == (part.symmetry == 1 ? part.x : part.y);
  });
  if (judges_imbalance(limit)) return !breaks_mirror;
  return (breaks_mirror || input.has(kIsPolar)) && limit.metric->source != Source::line &&
         !limit.metric->waves.front().is_transmitted;
}

/// Periods that scatter on their own, by half a turn over the length, leave the phases at end 1 nothing to
/// decide.
bool drifts_out_of_step(size_t place, const StudyDefinition& study) {
  const size_t period = offset_of_variation(place) + VariationValues::kLength * sizeof(double);
  return std::ranges::any_of(study.varied, [&](const VariedInput& varied) {
    return varied.input->offset == period && varied.as_written.find("between_wires") == nullptr &&
           2 * varied.distribution.standard_deviation() * study.nominal.length >=
               square(study.nominal.along[place].period());
  });
}

void require_phases(const Field& root, StudyDefinition& study) {
  for (const Field& entry : root["along"].entries()) {
    const std::string name = variation_name(entry.node());
    const auto first = std::ranges::find(study.along, name, &Variation::name);
    if (std::ranges::count(study.along, name, &Variation::name) < 2 ||
        first->kind != Variation::Kind::periodic || entry["phase"] ||
        drifts_out_of_step(first - study.along.begin(), study))
      continue;
    const auto limit = std::ranges::find_if(
        study.limits, [&](const Limit& own) { return is_hidden_in_step(*first->input, own); });
    if (limit == study.limits.end()) continue;
    study.refuse(
        entry.origin(),
        fmt::format(
            R"(limit.{} depends on whether the wires vary in step, so along.{}.phase must be stated; 0 is in step, as when the finished pair is squeezed, and {} is for wires that varied before they were paired)",
            limit->name, name, kAnyAngle));
  }
}

}  // namespace

void draw_unstated_directions(const Field& root, Attachments& attachments, StudyDefinition& study) {
  const Node any_direction{.children = {{Node::Kind::text, "distribution", "uniform"},
                                        {Node::Kind::text, "min", "-180 deg"},
                                        {Node::Kind::text, "max", "180 deg"}}};
  for (const TurningPart& part : turning_parts()) {
    const Field angle = field_of(root, *part.angle);
    if (!angle && study.scatters(*part.size))
      read_input({&any_direction, angle.path(), angle.origin(), root.problems(), &distribution_schema()},
                 *part.angle, attachments, study);
  }
}

void refuse_unstated_inputs(const Field& root, StudyDefinition& study) {
  require_whole_forms(root, study);
  require_phases(root, study);
  const Shield& shield = study.nominal.shield;
  const auto caps_loss = [](const Limit& limit) {
    return limit.metric->is_insertion_loss() && std::ranges::any_of(limit.masks, &Mask::is_upper);
  };
  if (const auto limit = std::ranges::find_if(study.limits, caps_loss); limit != study.limits.end())
    require_losses(root, *limit, study);

  const Field seam = root["shield"]["overlap_angle"];
  if (!seam && study.is_ever_other_than(0, shield.overlap_step) &&
      std::ranges::any_of(study.limits, judges_imbalance)) {
    study.refuse(
        seam.origin(),
        fmt::format(
            R"(where the seam lies decides the imbalance, so shield.overlap_angle must be stated; "0 deg" is beside wire 1, and {} is anywhere)",
            kAnyAngle));
  }
  const Field liner = root["shield"]["liner_permittivity"];
  if (!liner && study.is_ever_other_than(0, shield.liner_thickness))
    study.doubt(liner.origin(), "the liner has no shield.liner_permittivity; polyester has about 3.2");
}

}  // namespace twinyield
