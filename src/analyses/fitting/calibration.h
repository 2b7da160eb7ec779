#pragma once

#include "analyses/comparison/verdicts.h"
#include "analyses/fitting/anchors.h"
#include "analyses/fitting/changes.h"
#include "analyses/fitting/fit_summary.h"
#include "analyses/fitting/process.h"
#include "analyses/fitting/reel_fit.h"
#include "analyses/floor/test_floor.h"
#include "jobs/job_control.h"

namespace twinyield {

struct FittedReel {
  FitTable::Reel row;
  Observation observation;
  /// Each limit's margin at the study's length: as measured, and for a reel that is explained also within the
  /// fitted band, as measured and as fitted. They are empty for a file that was not fitted.
  std::vector<MarginRange> margins, measured_margins, fitted_margins;
  std::vector<bool> leaves_unswept;  ///< For each limit, whether much of its band was not measured.
  Eigen::VectorXd board_scores;
  double from_within = 0;  ///< See `reflected_from_within`.
  std::vector<std::string> remarks;
};

/// Fits every reel twice: under the study's distributions, and again under the process that they then show. A
/// file is read anew each time, so that memory does not grow with their size.
class Calibration {
 public:
  /// The arguments must outlive this. `noise` is the RMS error of a complex S-parameter, if the user knows
  /// it. Throws an InputError if no file can be read.
  Calibration(const Study& study, const TestFloor& floor, std::optional<double> noise, JobControl& control);

  [[nodiscard]] const Unknowns& unknowns() const { return unknowns_; }
  [[nodiscard]] const std::vector<FittedReel>& reels() const { return reels_; }
  [[nodiscard]] const TestFloor& floor() const { return floor_; }
  /// Their patterns count only the reels that are explained.
  [[nodiscard]] const std::vector<Change>& changes() const { return changes_; }
  /// That of the reels which have none of the changes, and the sizes of those.
  [[nodiscard]] const Process& process() const { return process_; }
  /// Returns what the changes add to the scores of a reel, which is given by its place among the explained
  /// ones.
  [[nodiscard]] Eigen::VectorXd shift_of(Eigen::Index reel, const PlantState& state,
                                         Eigen::VectorXd Pattern::* weights = &Pattern::weights) const;
  /// Returns those of the reels that are explained.
  [[nodiscard]] std::vector<Observation> observations() const;
  /// Returns what the files' readers warned of or assumed, each once.
  [[nodiscard]] std::vector<std::string> remarks() const;

 private:
  void fit_each(const Gaussian& prior, bool is_again);
  void fit_file(const ListedReel& listed, const Gaussian& prior, FittedReel& reel) const;
  [[nodiscard]] ReelData data_of(const MeasuredLine& line, size_t most_points) const;
  /// Returns true if that explains the reel, which then has its observation and nothing else.
  bool fit_roughly(const ReelData& data, const Anchors& anchors, FittedReel& reel) const;
  /// Gives a reel its verdict and its margins. `line` gains the boards' errors that all reels show, as a
  /// doubt.
  void judge(MeasuredLine line, const ReelData& data, const ReelFit& fit, FittedReel& reel) const;

  Unknowns unknowns_;
  const TestFloor& floor_;
  std::optional<double> noise_;
  JobControl& control_;
  double delay_ = 0;  ///< The nominal cable's.
  std::vector<FittedReel> reels_;
  Eigen::VectorXd board_scores_;  ///< The mean of the reels' own, once they have been fitted.
  std::vector<Change> changes_;
  Process process_;
};

/// Has no costs of the changes yet.
FitTable table_of(const Calibration& calibration);
/// Returns only its rows of the process.
FitTable process_table(const Unknowns& unknowns, const Process& process);

/// Throws an InputError if the fitted values make no valid study.
Study calibrated_study(const Study& study, const Unknowns& unknowns, const Process& process);

}  // namespace twinyield
