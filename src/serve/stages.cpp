#include "serve/stages.h"

#include "analyses/study_family.h"
#include "analyses/yield/yield_job.h"
#include "engine/population.h"
#include "engine/threads.h"
#include "study/conditions.h"
#include "study/edits.h"

namespace twinyield::serve {
namespace {

/// A first answer may take so many field solves, which is under a tenth of a second on two cores.
constexpr uint64_t kFirstSolves = 24;
constexpr uint64_t kFewestCables = 16, kMostFirstCables = 1024;
/// Each later stage has so many times the cables of the last, so that together they add little to the run.
constexpr uint64_t kGrowth = 16;
/// The result is held in memory, so more cables than this get no row each.
constexpr uint64_t kMostRows = 200'000;

/// A surrogate checks only the inputs that it varies, and takes the others to be as they were.
bool has_same_fixed_inputs(const StudyDefinition& fitted, const StudyDefinition& study) {
  const std::vector<InputRange> before = input_ranges(fitted);
  const std::vector<InputRange> now = input_ranges(study);
  return std::ranges::all_of(inputs(), [&](const Input& input) {
    const InputRange was = range_of(input, fitted.nominal, before);
    const InputRange is = range_of(input, study.nominal, now);
    return !input.shapes_section() || was.low < was.high || (is.low == was.low && is.high == was.high);
  });
}

/// Returns the part of a plan that serves another study of its family, without what its audit found.
SolverPlan borrowed(const SolverPlan& plan, const StudyDefinition& fitted, const StudyDefinition& study) {
  SolverPlan own;
  if (plan.expansion && plan.surrogate_check && !plan.surrogate_check->screens &&
      has_same_fixed_inputs(fitted, study))
    own = {.expansion = plan.expansion, .surrogate_check = plan.surrogate_check};
  for (size_t c = 0; c < study.conditions.size(); ++c) {
    own.conditions.push_back(borrowed(plan.conditions.at(c), in_condition(fitted, fitted.conditions.at(c)),
                                      in_condition(study, study.conditions[c])));
  }
  return own;
}

/// Returns how many cables a first answer can have, if those beyond a surrogate are solved directly.
uint64_t affordable_cables(const StudyDefinition& study, const SolverPlan& plan) {
  // These are other cables than the run's, so that its count does not depend on its outcome.
  const std::vector<Cable> cables =
      draw_cables(study, {SamplingMethod::random, kMostFirstCables, 0}, 0, kMostFirstCables);
  const auto beyond = [](const SolverPlan& own, const std::vector<Cable>& drawn) {
    return std::ranges::count_if(
        drawn, [&](const Cable& cable) { return !own.expansion || !own.expansion->covers(cable); });
  };
  uint64_t solves = beyond(plan, cables);
  for (size_t c = 0; c < study.conditions.size(); ++c) {
    if (!study.conditions[c].is_as_written)
      solves += beyond(c < plan.conditions.size() ? plan.conditions[c] : SolverPlan(),
                       study.conditions[c].applied_to(cables));
  }
  return std::clamp(kFirstSolves * kMostFirstCables / std::max<uint64_t>(solves, 1), kFewestCables,
                    kMostFirstCables);
}

Study with_cables(const Study& study, uint64_t count) {
  const StudyDefinition& whole = study.definition();
  std::vector<Edit> edits;
  if (count != whole.sampling.samples) edits.push_back(set_samples(count));
  if (whole.output.curves) edits.push_back(set_stored_curves(false));
  if (count > kMostRows) edits.push_back({"output.per_cable", {Node::Kind::boolean, {}, "false"}});
  return edits.empty() ? study : edited(study, edits);
}

Findings run_following(const Study& study, const SolverPlan& plan, const YieldOptions& options) {
  return run_prepared(study, [&](Engine& engine, JobControl&) { engine.follow(plan); },
                      {.common = options, .keep_in_memory = true});
}

}  // namespace

uint64_t Stages::answer_at_once(const Study& study, const YieldOptions& options,
                                const Deliver& deliver) const {
  const StudyDefinition& whole = study.definition();
  // One cable that varies along its length takes many field solves.
  if (!whole.along.empty()) return 0;
  const std::string family = planned_ ? family_of(whole) : "";
  const bool is_related = planned_ && !family.empty() && family_of(planned_->definition()) == family;
  const SolverPlan shared = is_related ? borrowed(plan_, planned_->definition(), whole) : SolverPlan();
  const Study few = with_cables(study, affordable_cables(whole, shared));
  const uint64_t count = few.definition().sampling.samples;
  if (count >= whole.sampling.samples) return 0;
  const auto prepare = [&](Engine& engine, JobControl& control) {
    // The audit's cables are then solved only once.
    engine.remember_in(control.solves);
    control.prepare(engine, {count}, shared.expansion ? &shared : nullptr);
  };
  auto margins = std::make_shared<StudyDefinition>(few.definition());
  margins->keep_only_margins();
  deliver(run_prepared(Study(margins), prepare, {options}));
  deliver(run_prepared(few, prepare, {.common = options, .keep_in_memory = true}));
  return count;
}

void Stages::answer(const Study& study, const YieldOptions& options, const Deliver& deliver) {
  const uint64_t samples = study.definition().sampling.samples;
  YieldOptions early = options;
  early.progress = [&](uint64_t /*done*/, uint64_t /*total*/) { options.progress(0, samples); };
  Engine engine(study);
  const uint64_t first = answer_at_once(study, early, deliver);
  with_threads(options.threads, [&] { JobControl(early).prepare(engine, {samples}); });
  if (engine.plan().expansion) std::tie(planned_, plan_) = std::pair(study, engine.plan());
  for (uint64_t count = std::max(kGrowth * kFewestCables, 4 * first); 4 * count <= samples; count *= kGrowth)
    deliver(run_following(with_cables(study, count), engine.plan(), early));
  deliver(run_following(with_cables(study, samples), engine.plan(), options));
}

}  // namespace twinyield::serve
