#include "analyses/fitting/calibration.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <set>

#include "analyses/fitting/residuals.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// The first fit of a reel only leads to the process, and so needs no more points than this.
constexpr size_t kRoughPoints = 500;

/// Tries the quickest fit first, and goes on only while that is poor.
ReelFit first_fit(const Unknowns& unknowns, const ReelData& data, const Anchors& anchors,
                  std::optional<double> noise) {
  const Gaussian held = anchors.leaning(unknowns.holding(std::vector(unknowns.distributions().size(), true)));
  const Gaussian loose = anchors.leaning(unknowns.assumed());
  ReelFit best = fit_reel(unknowns, data, held, held, noise);
  const auto try_from = [&](const Gaussian& prior, const Gaussian& start) {
    ReelFit other = fit_reel(unknowns, data, prior, start, noise);
    const auto misfit = [&](const ReelFit& fit) { return (fit.fitted - data.measured).norm(); };
    if (is_close(data, other, noise) || (other.has_settled && misfit(other) < misfit(best)))
      best = std::move(other);
  };
  try {
    // A plating's effect turns round once it is about a skin depth thick, so over the whole band the misfit
    // has false minima. The lowest frequencies have none (frequency continuation; Bunks et al. 1995,
    // Geophysics 60, 1457).
    if (!is_close(data, best, noise))
      try_from(held, updated(held, fit_reel(unknowns, data.lowest(1.0 / 16), held, held, noise).observation));
    if (!is_close(data, best, noise)) try_from(loose, loose);
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the best fit so far stands.
  }
  return best;
}

/// A periodic variation can resonate above a sweep, below it or in a hole, and leave no sign within it.
bool leaves_unswept(std::span<const double> sweep, const Limit& limit, const StudyDefinition& study) {
  constexpr double kAllowedShare = 0.05;  // Of the limit's highest frequency.
  constexpr int kSteps = 200;
  if (limit.metric->axis != &kFrequencyAxis) return false;
  return std::ranges::any_of(limit.masks, [&](const Mask& mask) {
    const auto [from, to] = study.band_of(mask);
    double unswept = std::max(to - sweep.back(), 0.0) + std::max(sweep.front() - from, 0.0);
    for (int step = 0; step < kSteps; ++step) {
      const double f = std::lerp(from, to, (step + 0.5) / kSteps);
      if (f > sweep.front() && f < sweep.back() && is_in_hole(f, sweep, study))
        unswept += (to - from) / kSteps;
    }
    return unswept > kAllowedShare * to;
  });
}

/// The boards' many errors move the reels in few ways, so their principal components serve as well.
void gather_board_errors(std::vector<FittedReel>& reels) {
  // An error that moves no reel by this share of an assumed spread does not matter.
  constexpr double kSlight = 0.003;
  Eigen::MatrixXd gram;
  double count = 0;
  for (const FittedReel& reel : reels) {
    const Observation& own = reel.observation;
    if (!reel.row.is_explained || own.by_boards.cols() == 0) continue;
    if (count++ == 0) gram.setZero(own.by_boards.cols(), own.by_boards.cols());
    gram += own.by_boards.transpose() * own.by_boards;
  }
  if (count == 0) return;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> components(gram / count);
  const Eigen::Index kept = (components.eigenvalues().array() > square(kSlight)).count();
  for (FittedReel& reel : reels) {
    if (reel.row.is_explained) reel.observation.by_boards *= components.eigenvectors().rightCols(kept).eval();
  }
}

/// A length that the study lets scatter is the product's own, and not that of a sample.
bool has_own_lengths(const StudyDefinition& study) { return study.scatters(*find_input("cable.length")); }

}  // namespace

Calibration::Calibration(const Study& study, const TestFloor& floor, std::optional<double> noise,
                         JobControl& control)
    : unknowns_(
          study.definition(), gauged_inputs(study.definition(), floor.reels()),
          std::ranges::all_of(floor.reels(),
                              [](const ListedReel& reel) { return reel.length || !reel.fault.empty(); })),
      floor_(floor),
      noise_(noise),
      control_(control),
      reels_(floor.reels().size()) {
  StudyDefinition timed = study.definition();
  timed.output.scalars = {find_metric("delay")};
  delay_ = Engine(timed).nominal_row().scalars[0][0];
  control_.explain_wait(
      "each reel takes some field solves for each input; fewer inputs that vary, or more threads, would "
      "shorten it");
  fit_each(unknowns_.assumed(), false);
  gather_board_errors(reels_);
  if (const std::vector<Observation> first = observations(); !first.empty()) {
    for (const FittedReel& reel : reels_) {
      if (!reel.row.is_explained) continue;
      if (board_scores_.size() == 0) board_scores_.setZero(reel.board_scores.size());
      board_scores_ += reel.board_scores / static_cast<double>(first.size());
    }
    fit_each(likeliest_process(unknowns_, first), true);
  }
  if (std::ranges::none_of(reels_, &FitTable::Reel::was_fitted, &FittedReel::row)) {
    std::set<std::string> faults;
    for (const FittedReel& reel : reels_) faults.insert(about_file(reel.row.file, reel.row.reason));
    throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
  }
  gather_board_errors(reels_);
  std::vector<ReelOrigin> origins;
  for (const FittedReel& reel : reels_) {
    if (reel.row.is_explained) origins.push_back(reel.row.origin);
  }
  const std::vector<Observation> explained = observations();
  changes_ = find_changes(unknowns_, explained, origins, control_.set_up_loop(0));
  process_ = estimate_process(unknowns_, explained, shifts_of(changes_), control_.set_up_loop(0));
}

Eigen::VectorXd Calibration::shift_of(Eigen::Index reel, const PlantState& state,
                                      Eigen::VectorXd Pattern::* weights) const {
  Eigen::VectorXd shift = Eigen::VectorXd::Zero(unknowns_.size());
  for (Eigen::Index j = 0; j < state.shifts.size(); ++j)
    shift += state.shifts[j] * (changes_[j].pattern.*weights)[reel] * changes_[j].suspect.direction;
  return shift;
}

std::vector<std::string> Calibration::remarks() const {
  constexpr size_t kMaxRemarks = 20;
  std::vector<std::string> all = floor_.warnings();
  if (std::string skew = BoardErrors::unknown_skew(board_scores_); !skew.empty())
    all.push_back(std::move(skew));
  for (const FittedReel& reel : reels_) {
    for (const std::string& remark : reel.remarks) {
      if (all.size() < kMaxRemarks && std::ranges::find(all, remark) == all.end()) all.push_back(remark);
    }
  }
  return all;
}

void Calibration::fit_each(const Gaussian& prior, bool is_again) {
  uint64_t next = 0;
  control_.solve_blocks(next, reels_.size(), [&](uint64_t k) -> JobControl::Delivery {
    if (!is_again || reels_[k].row.is_explained) fit_file(floor_.reels()[k], prior, reels_[k]);
    return [&, k] { control_.report(k + 1 + (is_again ? reels_.size() : 0), 2 * reels_.size()); };
  });
}

ReelData Calibration::data_of(const MeasuredLine& line, size_t most_points) const {
  const StudyDefinition& study = unknowns_.study();
  ReelData data(line.mixed, study, most_points);
  if (line.length && !has_own_lengths(study)) data.length_ratio = *line.length / study.nominal.length;
  std::vector<Response> boards;
  for (size_t end = 0; end < 2 && floor_.boards(); ++end)
    boards.push_back(seen_from(end, floor_.boards()->boards().known[end]));
  for (const std::shared_ptr<const Response>& fixture : study.fixture_networks) {
    if (fixture) boards.push_back(*fixture);
  }
  if (!boards.empty())
    data.boards = {boards, floor_.boards() ? std::optional(line.board_doubt) : std::nullopt};
  return data;
}

void Calibration::judge(MeasuredLine line, const ReelData& data, const ReelFit& fit, FittedReel& reel) const {
  const StudyDefinition& study = unknowns_.study();
  const double length_ratio =
      reel.row.is_explained && !has_own_lengths(study) ? fit.length / study.nominal.length : 1;
  if (board_scores_.size() > 0)
    line.alternatives.push_back(
        data.boards.taken_from(line.mixed, BoardErrors::without_delays(board_scores_)));
  const MeasuredMetrics cable(study, line, delay_);
  const std::vector<LimitComparison> judged = judge_limits(
      study, cable,
      reel.row.is_explained && !has_own_lengths(study) ? std::optional(length_ratio) : std::nullopt);
  reel.row.set_verdict(judged);
  for (const LimitComparison& limit : judged) {
    if (reel.row.verdict == Verdict::not_judged && !limit.reason.empty())
      reel.remarks.push_back(
          fmt::format("limit.{} is not judged for some reels, as {}", limit.name, limit.reason));
  }
  reel.margins = margin_ranges(study, cable, length_ratio);
  if (!reel.row.is_explained) return;
  const auto margins_of = [&](const Response& network) {
    MeasuredLine same = line;
    same.mixed = network;
    same.alternatives.clear();
    same.board_path = {};
    return margin_ranges(study, {study, same, delay_}, length_ratio);
  };
  reel.measured_margins = margins_of(data.network);
  reel.fitted_margins = margins_of(data.network_of(fit.fitted - fit.of_boards));
}

bool Calibration::fit_roughly(const ReelData& data, const Anchors& anchors, FittedReel& reel) const {
  const Gaussian held =
      anchors.leaning(unknowns_.holding(std::vector(unknowns_.distributions().size(), true)));
  const ReelFit fit = fit_reel(unknowns_, data, held, held, noise_);
  reel.row.is_explained = is_close(data, fit, noise_);
  reel.observation = fit.observation;
  reel.board_scores = fit.board_scores;
  anchors.add_to(reel.observation, reel.remarks);
  return reel.row.is_explained;
}

void Calibration::fit_file(const ListedReel& listed, const Gaussian& prior, FittedReel& reel) const {
  const StudyDefinition& study = unknowns_.study();
  const Anchors anchors(unknowns_, listed);
  const bool is_again = reel.row.is_explained;
  reel.row = {.file = printable(listed.name, 400), .length = listed.length, .origin = listed.origin};
  reel.row.margins.resize(study.limits.size());
  reel.margins.clear();
  reel.leaves_unswept.clear();
  try {
    const MeasuredLine line = floor_.read(listed);
    reel.remarks = line.warnings;
    for (const std::string& assumption : line.assumptions)
      reel.remarks.push_back("assumed of a measured file: " + assumption);
    const MeasuredMetrics cable(study, line, delay_);
    const FileChecks& checks = cable.checks();
    const ReelData data = data_of(line, ReelData::kMostPoints);
    reel.row.set_verdict(judge_limits(study, cable));
    if (!checks.why_no_verdict.empty()) throw InputError(checks.why_no_verdict);
    if (const std::string blank = why_blank(line); !blank.empty()) throw InputError(blank);
    if (!is_again && data.frequencies.size() > kRoughPoints &&
        fit_roughly(data_of(line, kRoughPoints), anchors, reel))
      return;
    const ReelFit fit =
        is_again ? fit_reel(unknowns_, data, anchors.leaning(prior), updated(prior, reel.observation), noise_)
                 : first_fit(unknowns_, data, anchors, noise_);
    judge_residuals(unknowns_, data, fit, noise_, checks, reel.row);
    for (const Limit& limit : study.limits)
      reel.leaves_unswept.push_back(leaves_unswept(line.mixed.frequencies, limit, study));
    reel.observation = fit.observation;
    reel.board_scores = fit.board_scores;
    if (reel.row.is_explained) anchors.add_to(reel.observation, reel.remarks);
    reel.from_within = reflected_from_within(data, fit, checks.delay);
    judge(line, data, fit, reel);
  } catch (const InputError& error) {
    reel.row.is_explained = false;
    reel.row.reason = printable(error.what(), 1000);
  }
}

std::vector<Observation> Calibration::observations() const {
  std::vector<Observation> explained;
  for (const FittedReel& reel : reels_) {
    if (reel.row.is_explained) explained.push_back(reel.observation);
  }
  return explained;
}

}  // namespace twinyield
