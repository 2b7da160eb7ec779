#include "analyses/sweep/grid.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "analyses/yield/layout.h"
#include "engine/population.h"
#include "engine/solvable.h"
#include "study/edits.h"
#include "study/size_limits.h"
#include "text/text.h"

namespace twinyield {
namespace {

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
        "the study has no [[sweep]] and no [[variant]]; add one, as:\n[[sweep]]\nkey = "
        "\"cable.length\"\nvalues = [\"0.5 m\", "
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
    if (StudyFamily family = envelope.family(); !key.empty() && family.validation_points.size() > 1)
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
  std::vector<std::string> conditions(point.conditions.size());
  std::ranges::transform(point.conditions, conditions.begin(), &Condition::name);
  if (cables_before_.size() == 1) conditions_ = conditions;
  if (conditions != conditions_)
    throw InputError("it has other conditions than the first point, so they share no table");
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
  if (const uint64_t memory = memory_of_run(point, 1); memory > largest_memory_)
    std::tie(largest_point_, largest_memory_) = std::pair(points(), memory);
  cables_before_.push_back(cables_before_.back() + point.sampling.samples);
}

uint64_t SweepGrid::memory_bytes(size_t threads) const {
  constexpr uint64_t kPerPoint = 5000;
  constexpr uint64_t kPerSurrogate = 10'000'000;
  return memory_of_run(study_at(largest_point_).definition(), threads) + kPerPoint * points() +
         kPerSurrogate * families_.size();
}

Study SweepGrid::study_at(uint64_t point) const {
  const std::vector<SweepAxis>& sweep = study_.definition().sweep;
  const std::vector<uint64_t> place = place_on_grid(axes_, point);
  std::vector<Edit> edits{set_stored_curves(false)};
  for (size_t i = 0; i < sweep.size(); ++i)
    std::ranges::move(set_swept_value(sweep[i], place[i]), std::back_inserter(edits));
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

}  // namespace twinyield
