#include "engine/engine.h"

#include <oneapi/tbb/enumerable_thread_specific.h>

#include <algorithm>
#include <bit>
#include <limits>

#include "engine/assemblies.h"
#include "engine/cable_solution.h"
#include "engine/population.h"
#include "engine/solvable.h"
#include "engine/surrogate/screen.h"
#include "engine/threads.h"
#include "study/stored_run.h"

namespace twinyield {
namespace {

/// Lays out what a batch finds as rows, with gaps for the cables that it does not solve.
class RowBuilder {
 public:
  RowBuilder(const StudyDefinition& study, std::span<const Cable> cables, bool keep_curves) : study_(study) {
    rows_.status.resize(cables.size());
    rows_.inputs.assign(study.varied.size(), CableRows::Column(cables.size()));
    for (const CurveMetric* metric : study.output.metrics) {
      if (keep_curves) rows_.curves.emplace_back(cables.size() * study.points_of(metric->curve).size(), kGap);
    }
    solved_.reserve(cables.size());
  }

  /// Gives each cable its inputs and its status, and removes those that cannot exist.
  void keep_possible(std::vector<Cable>& cables, bool known_to_exist) {
    for (size_t k = 0; k < cables.size(); ++k) {
      for (size_t d = 0; d < study_.varied.size(); ++d)
        rows_.inputs[d][k] = study_.varied[d].input->get(cables[k]);
      if (!known_to_exist) rows_.status[k] = static_cast<uint8_t>(status_of(study_, cables[k]));
      if (rows_.status[k] != 0) continue;
      if (solved_.size() < k) cables[solved_.size()] = cables[k];
      solved_.push_back(k);
    }
    cables.resize(solved_.size());
  }

  void mark_unsolved(size_t place, Status status) {
    rows_.status[solved_[place]] = static_cast<uint8_t>(status);
    solved_.erase(solved_.begin() + static_cast<ptrdiff_t>(place));
  }

  /// `values` are of the solved cables at `places`, or of them all if there are none.
  void add_point(size_t point, const Batch::Rows& values, std::span<const size_t> places = {}) {
    for (size_t m = 0; m < rows_.curves.size(); ++m) {
      const Curve curve = study_.output.metrics[m]->curve;
      const ValueRow& row = values[static_cast<size_t>(curve)];
      for (size_t i = 0; i < size_of(row); ++i)
        rows_.curves[m][solved_[places.empty() ? i : places[i]] * study_.points_of(curve).size() + point] =
            number_at(row, i);
    }
  }

  [[nodiscard]] std::span<const size_t> solved() const { return solved_; }

  CableRows finish(const Outcomes& outcomes) {
    const auto append = [&](CableRows::Columns& columns, const Outcomes::Row& values) {
      CableRows::Column& column = columns.emplace_back(rows_.status.size(), kGap);
      for (size_t i = 0; i < solved_.size(); ++i) column[solved_[i]] = values[i];
    };
    for (const CurveMetric* metric : study_.output.metrics)
      append(rows_.worst, outcomes.worst[static_cast<size_t>(metric->curve)]);
    for (const ScalarMetric* metric : study_.output.scalars)
      append(rows_.scalars, outcomes.scalar(metric->scalar));
    for (const Outcomes::Row& row : outcomes.margins) append(rows_.margins, row);
    for (const Outcomes::Row& row : outcomes.margin_positions) append(rows_.margin_positions, row);
    return std::move(rows_);
  }

 private:
  static constexpr double kGap = std::numeric_limits<double>::quiet_NaN();

  const StudyDefinition& study_;
  CableRows rows_;
  std::vector<size_t> solved_;  ///< This gives the row of each cable that the batch solves.
};

CableRows rows_from(Batch& batch, const LinkModel& model, const Acceleration& acceleration,
                    std::vector<Cable> cables, const EvaluationRequest& request) {
  const StudyDefinition& study = model.study;
  RowBuilder rows(study, cables, request.curves);
  rows.keep_possible(cables, request.known_to_exist);
  Outcomes outcomes = batch.solve_the_solvable(
      cables, [&](size_t place, Status status) { rows.mark_unsolved(place, status); },
      [&](size_t point, const Batch::Rows& values) {
        if (request.observe) request.observe(point, values);
        rows.add_point(point, values);
      });
  const bool has_assemblies = request.in_assemblies && study.has(Scalar::pair_to_pair_skew);
  if (has_assemblies) add_assembly_metrics(study, cables, rows.solved(), outcomes);
  if (!acceleration.guard_bands.empty() && request.settle_verdicts) {
    solve_again_near_limits(model, acceleration, cables, has_assemblies, outcomes,
                            [&](std::span<const size_t> places, size_t point, const Batch::Rows& values) {
                              rows.add_point(point, values, places);
                            });
    if (has_assemblies) add_assembly_metrics(study, cables, rows.solved(), outcomes);
  }
  return rows.finish(outcomes);
}

const StudyDefinition& solvable(const Study& study) {
  require_solvable(study.definition());
  return study.definition();
}

}  // namespace

struct Engine::WorkSpaces {
  tbb::enumerable_thread_specific<std::unique_ptr<Batch>> batches;
};

Engine::Engine(const Study& study)
    : study_(study), model_(solvable(study_)), work_spaces_(std::make_unique<WorkSpaces>()) {}

Engine::Engine(StudyDefinition definition)
    : Engine(Study(std::make_shared<const StudyDefinition>(std::move(definition)))) {}

Engine::~Engine() = default;

const Acceleration& Engine::accelerate(const Workload& workload, SolveCache& solves, const ForEach& for_each,
                                       const Acceleration* shared) {
  use(shared != nullptr ? *shared : acceleration_for(model_.direct(), workload, solves, for_each));
  if (study().along.empty() || !study().section.surrogate) return acceleration_;
  Acceleration with_steps = acceleration_;
  with_steps.long_steps = check_long_steps(model_, workload.cables, for_each);
  use(std::move(with_steps));
  return acceleration_;
}

void Engine::use(Acceleration acceleration) {
  // A batch has planned its precision for the expansion that it was made with.
  work_spaces_->batches.clear();
  acceleration_ = std::move(acceleration);
  model_.use(acceleration_.expansion);
  model_.long_step_tolerance = acceleration_.long_steps ? acceleration_.long_steps->departure : 0;
}

void Engine::remember_in(SolveCache& solves) { model_.section.remember_in(solves); }

CableRows Engine::evaluate(std::vector<Cable> cables, const EvaluationRequest& request) const {
  std::unique_ptr<Batch>& batch = work_spaces_->batches.local();
  if (!batch) batch = std::make_unique<Batch>(model_, for_each_in_parallel);
  return rows_from(*batch, model_, acceleration_, std::move(cables), request);
}

CableRows Engine::nominal_row() const {
  const LinkModel direct = model_.direct();
  CableRows row =
      rows_from(*std::make_unique<Batch>(direct), direct, {}, {study().nominal}, {.curves = true});
  if (row.status[0] == 0) return row;
  throw InputError("the nominal cable cannot be solved: " + describe(static_cast<Status>(row.status[0])));
}

SolvedCable Engine::solve(const Cable& cable) const {
  const LinkModel direct = model_.direct();
  SolvedCable solved{empty_solution(study()), {}};
  std::vector<Cable> cables{cable};
  RowBuilder rows(study(), cables, true);
  rows.keep_possible(cables, true);
  solved.row = rows.finish(std::make_unique<Batch>(direct)->solve_one(
      cable, [&](size_t point, const Batch::Rows& values) { rows.add_point(point, values); },
      [&](const SlicedTile& tile) { solved.slices += tile.slices * append_tile(tile, solved.solution); }));
  return solved;
}

void Engine::judge_in_assembly(uint64_t sample, CableRows& row) const {
  const StudyDefinition& definition = study();
  const size_t own = sample % definition.pairs();
  std::vector<Cable> cables(definition.pairs());
  for (size_t pair = 0; pair < cables.size(); ++pair)
    cables[pair] = numbered_cable(definition, sample - own + pair);
  const CableRows pairs = evaluate(std::move(cables), {.in_assemblies = true});
  for (size_t s = 0; s < row.scalars.size(); ++s) {
    if (definition.output.scalars[s]->source == ScalarSource::assembly)
      row.scalars[s][0] = pairs.scalars[s][own];
  }
  for (size_t l = 0; l < row.margins.size(); ++l) {
    if (definition.limits[l].has_source(ScalarSource::assembly)) row.margins[l][0] = pairs.margins[l][own];
  }
}

uint64_t Engine::cables_per_block() const {
  return block_for(model_.expansion != nullptr, model_.long_step_tolerance > 0);
}
uint64_t Engine::largest_block() const {
  return block_for(study().section.surrogate, study().section.surrogate);
}

uint64_t Engine::block_for(bool has_expansion, bool takes_long_steps) const {
  return std::max<uint64_t>(affordable_cables(has_expansion, takes_long_steps) / study().pairs(), 1) *
         study().pairs();
}

double Engine::end_of_trace(Curve curve) const {
  const StepPlan& plan = *model_.step;
  return end_of_link(study(), curve, plan.nominal_line, plan.rule.frequencies.back(), study().nominal.length);
}

uint64_t Engine::affordable_cables(bool has_expansion, bool takes_long_steps) const {
  // A checkpoint waits for the blocks in flight, so each should take a fraction of a second.
  constexpr uint64_t kMaxPoints = 20'000'000;
  constexpr uint64_t kMaxCurveValues = 8'000'000;
  const StudyDefinition& study = model_.study;
  const uint64_t points = model_.section.frequencies().size() - study.scalar_frequencies.size();
  if (!study.along.empty()) {
    const bool solves_fields = !has_expansion && study.section.model == SectionModel::field;
    // Long steps cost about what a sixteenth of the slices would.
    const double cost = (usual_slices(study) / (takes_long_steps ? 16 : 1) + 100) *
                        static_cast<double>(std::max<uint64_t>(points, 16));
    return std::clamp<uint64_t>(std::bit_floor(static_cast<uint64_t>(static_cast<double>(kMaxPoints) / cost)),
                                1, solves_fields ? 4 : kTileSize);
  }
  uint64_t cables = kMaxPoints / points;
  if (study.output.curves)
    cables = std::min(
        cables, kMaxCurveValues / (std::max(points, study.times.size()) * (study.output.metrics.size() + 1)));
  // A batch holds the curves that need the whole response, for all its cables.
  const uint64_t held = (model_.step ? model_.step->curves.size() * study.times.size() : 0) +
                        (model_.deviations.empty() ? 0 : model_.first_scalar_frequency());
  if (held > 0) cables = std::min(cables, kMaxCurveValues / 4 / held);
  return has_expansion ? std::clamp<uint64_t>(std::bit_floor(cables), kTileSize, 32 * kTileSize) : kTileSize;
}

std::vector<Warning> Engine::warnings(std::span<const Cable> cables) const {
  std::vector<Warning> warnings = model_warnings(model_, cables);
  if (!acceleration_.warning.empty())
    warnings.push_back({acceleration_.expansion ? "screen" : "direct solves", acceleration_.warning});
  return warnings;
}

CableSolution solve_cable(const Study& study, std::optional<uint64_t> sample) {
  const Engine engine(as_it_ran(study));
  return engine.solve(chosen_cable(engine.study(), sample)).solution;
}

}  // namespace twinyield
