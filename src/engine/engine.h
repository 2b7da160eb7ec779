// The engine takes a study and some of its cables, and gives their metrics, margins or S-parameters in
// memory.
//
// Every analysis solves its cables here. The engine chooses between direct solves and a surrogate, and
// between single and double precision, so an analysis only chooses the cables and counts what comes back.
#pragma once

#include <memory>

#include "engine/batch.h"
#include "engine/model_warnings.h"
#include "engine/surrogate/acceleration.h"
#include "metrics/cable_rows.h"
#include "twinyield/solve.h"

namespace twinyield {

/// One cable is solved in full: its matrices, and one row with its metrics, margins and curves.
struct SolvedCable {
  CableSolution solution;
  CableRows row;
  uint64_t slices = 0;  ///< The slices along the cable are summed over the frequencies.
};

/// A caller of `Engine::evaluate` asks for these beyond each cable's row.
struct EvaluationRequest {
  bool curves = false;  ///< The rows keep each cable's value at every frequency.
  /// This sees the solved cables' values one frequency at a time, so that statistics need not store them.
  Batch::Observer observe = {};
  bool known_to_exist = false;  ///< The caller has found that `status_of` is ok for every cable.
  /// The cables are the pairs of whole assemblies, in order. Otherwise each is judged as if it were alone in
  /// one.
  bool in_assemblies = false;
  /// Where the surrogate only screens, each cable near a limit is solved again directly. `observe` still sees
  /// what the surrogate found.
  bool settle_verdicts = true;
};

/// Threads may share the const functions.
class Engine {
 public:
  /// The engine solves every cable directly until it is given a surrogate. Throws an InputError if the
  /// study's model cannot solve its nominal cable.
  explicit Engine(const Study& study);
  /// A definition may have been edited in memory, as the engine never reads its text.
  explicit Engine(StudyDefinition definition);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  [[nodiscard]] const StudyDefinition& study() const { return model_.study; }

  /// Builds and checks the surrogate or the table that the study calls for, and uses it if it passes.
  /// `for_each` runs the field solves, which `solves` keeps. `shared` may be a surrogate that serves the
  /// study already.
  const Acceleration& accelerate(const Workload& workload, SolveCache& solves, const ForEach& for_each,
                                 const Acceleration* shared = nullptr);
  /// Uses a surrogate that was built for a study with the same cross-sections, or wider ones.
  void use(Acceleration acceleration);
  [[nodiscard]] const Acceleration& acceleration() const { return acceleration_; }
  /// Keeps every direct field solve in `solves`, which must outlive the engine.
  void remember_in(SolveCache& solves);

  /// Returns a row for each cable, whether or not it can exist. No cable's row depends on the others,
  /// but for the metrics of an assembly.
  [[nodiscard]] CableRows evaluate(std::vector<Cable> cables, const EvaluationRequest& request = {}) const;
  /// Solves one cable directly, and never through a surrogate. It must be able to exist.
  [[nodiscard]] SolvedCable solve(const Cable& cable) const;
  /// Gives the row of the run's cable `sample` the metrics of its assembly, by solving the other pairs too.
  void judge_in_assembly(uint64_t sample, CableRows& row) const;
  /// Returns the nominal cable's row with its curves, from a direct solve. Throws an InputError if it is
  /// unsolved.
  [[nodiscard]] CableRows nominal_row() const;

  /// Returns how many cables to give `evaluate` at once. Sums are rounded block by block, so this may depend
  /// on the study but never on the threads. It is a whole number of assemblies.
  [[nodiscard]] uint64_t cables_per_block() const;
  /// Returns the most that `cables_per_block` can come to, whatever `accelerate` finds.
  [[nodiscard]] uint64_t largest_block() const;
  /// Returns the time up to which a limit that states no end judges the nominal cable's TDR.
  [[nodiscard]] double end_of_trace(Curve curve) const;
  /// Returns what the user should know before trusting the results. `cables` are some that can exist.
  [[nodiscard]] std::vector<Warning> warnings(std::span<const Cable> cables) const;

 private:
  struct WorkSpaces;

  [[nodiscard]] uint64_t block_for(bool has_expansion, bool takes_long_steps) const;
  [[nodiscard]] uint64_t affordable_cables(bool has_expansion, bool takes_long_steps) const;

  Study study_;
  LinkModel model_;
  Acceleration acceleration_;
  std::unique_ptr<WorkSpaces> work_spaces_;
};

}  // namespace twinyield
