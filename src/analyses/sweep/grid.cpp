#include "analyses/sweep/grid.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "analyses/yield/layout.h"
#include "engine/link_model.h"
#include "engine/population.h"
#include "engine/solvable.h"
#include "study/edits.h"
#include "study/size_limits.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// This holds the values that each input takes over the points of a family.
class Envelope {
 public:
  void add(uint64_t point, const StudyDefinition& study) {
    points_.push_back(point);
    const std::vector<InputRange> ranges = input_ranges(study);
    for (size_t i = 0; i < extents_.size(); ++i) {
      const Input* input = &inputs()[i];
      const auto varied = std::ranges::find(ranges, input, &InputRange::input);
      const double fixed = input->get(study.nominal);
      const InputRange range = varied != ranges.end() ? *varied : InputRange{input, fixed, fixed, fixed, 0};
      InputExtent& extent = extents_[i];
      if (range.low < extent.low) std::tie(extent.low, extent.lowest_point) = std::pair(range.low, point);
      if (range.high > extent.high)
        std::tie(extent.high, extent.highest_point) = std::pair(range.high, point);
      extent.least_centre = std::min(extent.least_centre, range.centre);
      extent.greatest_centre = std::max(extent.greatest_centre, range.centre);
      extent.spread = std::max(extent.spread, range.spread);
    }
  }

  [[nodiscard]] SweepGrid::Family family() const {
    // The surrogate is checked at up to 25 evenly spaced points, and at those where an input is most extreme.
    // More points would cost more direct solves.
    constexpr size_t kEvenlySpread = 24;
    std::set<uint64_t> validation_points;
    for (size_t i = 0; i <= kEvenlySpread; ++i)
      validation_points.insert(points_[(points_.size() - 1) * i / kEvenlySpread]);
    SweepGrid::Family family{points_, {}, {}};
    for (size_t i = 0; i < extents_.size(); ++i) {
      const InputExtent& extent = extents_[i];
      if (extent.low == extent.high) continue;
      validation_points.insert({extent.lowest_point, extent.highest_point});
      // The spread within a point and that of the points' centres add in quadrature. A third of the centres'
      // range is roughly their standard deviation, if they are evenly spaced.
      family.ranges.push_back(
          {&inputs()[i], extent.low, extent.high, std::midpoint(extent.least_centre, extent.greatest_centre),
           std::hypot(extent.spread, (extent.greatest_centre - extent.least_centre) / 3)});
    }
    family.validation_points.assign(validation_points.begin(), validation_points.end());
    return family;
  }

 private:
  struct InputExtent {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    double least_centre = HUGE_VAL;
    double greatest_centre = -HUGE_VAL;
    double spread = 0;
    uint64_t lowest_point = 0;
    uint64_t highest_point = 0;
  };
  std::vector<uint64_t> points_;
  std::vector<InputExtent> extents_ = std::vector<InputExtent>(inputs().size());
};

std::vector<std::string> names_in(const YieldLayout& layout) {
  std::vector<std::string> names;
  for (const auto* columns : {&layout.metrics, &layout.scalars}) {
    for (const YieldLayout::Column& column : *columns) names.push_back(column.name);
  }
  for (const YieldLayout::Limit& limit : layout.limits) names.push_back(limit.name + "/" + limit.unit);
  return names;
}

}  // namespace

SweepGrid::SweepGrid(Study study) : study_(std::move(study)) {
  for (const SweepAxis& axis : study_.definition().sweep)
    axes_.push_back({axis.key, axis.unit, axis.values, axis.labels});
  if (axes_.empty()) {
    throw InputError(
        "the study has no [[sweep]]; add one, as:\n[[sweep]]\nkey = \"cable.length\"\nvalues = [\"0.5 m\", "
        "\"1 m\", \"2 m\"]");
  }
  constexpr size_t kMaxFaults = 10;
  std::vector<std::string> faults;
  std::set<std::string> causes;
  std::map<std::string, Envelope> envelopes;
  for (uint64_t point = 0; point < points_of(axes_) && faults.size() < kMaxFaults; ++point) {
    try {
      const Study at_point = study_at(point);
      check_point(at_point.definition());
      envelopes[family_of(at_point.definition())].add(point, at_point.definition());
    } catch (const InputError& error) {
      const std::string cause = error.what();
      if (causes.insert(cause).second)
        faults.push_back(fmt::format("at the sweep's point {}: {}", describe(point), cause));
    }
  }
  if (!faults.empty()) throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
  if (const uint64_t bytes = SweepFile::expected_bytes(axes_, layout_); bytes > kMaxResultBytes) {
    throw InputError(fmt::format("the result would take {} GB, and the limit is {} GB", bytes / 1'000'000'000,
                                 kMaxResultBytes / 1'000'000'000));
  }
  for (const auto& [key, envelope] : envelopes) {
    if (Family family = envelope.family(); !key.empty() && family.validation_points.size() > 1)
      families_[key] = std::move(family);
  }
}

void SweepGrid::check_point(const StudyDefinition& point) {
  require_solvable(point);
  const YieldLayout layout = layout_of(point);
  // The short search settles nearly every point, and so spares it the long one.
  if (first_possible_cables(point, point.sampling, 64).empty() &&
      first_possible_cables(point, point.sampling, 100'000).empty())
    throw InputError("none of its cables can exist and be solved");
  if (cables_before_.size() == 1) layout_ = layout;
  if (layout.has_assembly != layout_.has_assembly)
    throw InputError("it must have an [assembly] if the first point has, and only then");
  if (names_in(layout) != names_in(layout_))
    throw InputError("it has other metrics or limits than the first point, so they share no table");
  if (layout.frequencies != layout_.frequencies || layout.quantiles != layout_.quantiles)
    layout_.frequencies.clear();
  if (layout.times != layout_.times || layout.quantiles != layout_.quantiles) layout_.times.clear();
  constexpr size_t kMaxTables = 1000;
  constexpr size_t kMaxWarnings = 20;
  for (const TableAccount& table : point.tables) {
    if (tables_.size() < kMaxTables && std::ranges::find(tables_, table) == tables_.end())
      tables_.push_back(table);
  }
  for (const std::string& warning : point.warnings) {
    const auto is_in = [&](const std::vector<std::string>& list) {
      return std::ranges::find(list, warning) != list.end();
    };
    if (warnings_.size() < kMaxWarnings && !is_in(warnings_) && !is_in(study_.definition().warnings))
      warnings_.push_back(warning);
  }
  cables_before_.push_back(cables_before_.back() + point.sampling.samples);
}

Study SweepGrid::study_at(uint64_t point) const {
  const std::vector<SweepAxis>& sweep = study_.definition().sweep;
  const std::vector<uint64_t> place = place_on_grid(axes_, point);
  std::vector<Edit> edits{set_stored_curves(false)};
  for (size_t i = 0; i < sweep.size(); ++i) edits.push_back(set_swept_value(sweep[i], place[i]));
  const Study study = edited(study_, edits);
  return study.definition().varied.empty() ? edited(study, {set_samples(study.definition().pairs())}) : study;
}

std::string SweepGrid::describe(uint64_t point) const {
  const std::vector<uint64_t> place = place_on_grid(axes_, point);
  std::vector<std::string> parts;
  parts.reserve(axes_.size());
  for (size_t i = 0; i < axes_.size(); ++i)
    parts.push_back(printable(axes_[i].key) + " = " + axes_[i].labels[place[i]]);
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string SweepGrid::family_of(const StudyDefinition& study) {
  const SectionOptions& section = study.section;
  if (section.model != SectionModel::field || !section.surrogate || study.varied.empty()) return "";
  const std::string frequencies = fmt::format("{}", fmt::join(solved_frequencies(study), " "));
  return fmt::format("{} {} {} {}", construction_of(study.nominal), static_cast<int>(section.dielectric),
                     section.dielectric_frequency, std::hash<std::string>()(frequencies));
}

}  // namespace twinyield
