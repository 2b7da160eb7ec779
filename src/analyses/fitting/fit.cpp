#include "analyses/fitting/fit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "analyses/fitting/combinations.h"
#include "analyses/fitting/process.h"
#include "analyses/fitting/residuals.h"
#include "analyses/yield/layout.h"
#include "analyses/yield/yield_job.h"
#include "engine/solvable.h"
#include "engine/threads.h"
#include "network/line_parameters.h"
#include "study/edits.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {
namespace {

struct FittedReel {
  FitTable::Reel row;

  Observation observation;
  std::vector<std::string> remarks;
};

/// Fits every reel twice: under the study's distributions, and again under the process that they then show. A
/// file is read anew each time, so that memory does not grow with their size.
class Calibration {
 public:
  Calibration(const Study& study, const FitRequest& request, JobControl& control)
      : unknowns_(study.definition()), request_(request), control_(control), reels_(request.files.size()) {
    StudyDefinition timed = study.definition();
    timed.output.scalars = {find_scalar_metric("delay")};
    delay_ = Engine(timed).nominal_row().scalars[0][0];
  }

  void run() {
    control_.explain_wait(
        "each reel takes some field solves for each input; fewer inputs that vary, or more threads, would "
        "shorten it");
    fit_each(unknowns_.assumed(), false);
    if (std::ranges::none_of(reels_, &FitTable::Reel::was_fitted, &FittedReel::row)) {
      std::set<std::string> faults;
      for (const FittedReel& reel : reels_)
        faults.insert(reel.row.reason.starts_with(reel.row.file) ? reel.row.reason
                                                                 : reel.row.file + ": " + reel.row.reason);
      throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
    }
    if (observations().size() >= kFewestForSpreads)
      fit_each(likeliest_process(unknowns_, observations()), true);
    process_ = estimate_process(unknowns_, observations(), control_.set_up_loop(0));
  }

  [[nodiscard]] FitTable table() const {
    FitTable table;
    for (const VariedInput* varied : unknowns_.sampled()) {
      table.unknowns.push_back(
          {varied->input->key, std::string(si_unit(varied->input->dimension)), varied->source});
      if (std::ranges::find(table.process, varied->source, &FitTable::Process::input) == table.process.end())
        table.process.push_back(process_row(*varied));
    }
    const std::vector<Observation> explained = observations();
    const bool has_process = explained.size() >= kFewestForSpreads;
    const Gaussian& prior = has_process ? process_.of_reels : unknowns_.assumed();
    for (const FittedReel& reel : reels_) table.reels.push_back(with_inputs(reel, prior, has_process));
    table.parameters = shown_parameters(2 * static_cast<size_t>(unknowns_.study().nominal.wire_count()));
    if (!explained.empty()) table.combinations = determined_sums(unknowns_, prior, explained.front());
    table.more_reels = more_reels(explained.size());
    return table;
  }

  /// Returns what the files' readers warned of or assumed, each once.
  [[nodiscard]] std::vector<std::string> remarks() const {
    constexpr size_t kMaxRemarks = 20;
    std::vector<std::string> all;
    for (const FittedReel& reel : reels_) {
      for (const std::string& remark : reel.remarks) {
        if (all.size() < kMaxRemarks && std::ranges::find(all, remark) == all.end()) all.push_back(remark);
      }
    }
    return all;
  }

 private:
  void fit_each(const Gaussian& prior, bool is_again) {
    uint64_t next = 0;
    control_.solve_blocks(next, reels_.size(), [&](uint64_t k) -> JobControl::Delivery {
      if (!is_again || reels_[k].row.is_explained) fit_file(request_.files[k], prior, reels_[k]);
      return [&, k] { control_.report(k + 1 + (is_again ? reels_.size() : 0), 2 * reels_.size()); };
    });
  }

  /// A plating's effect turns round once it is about a skin depth thick, so over the whole band the misfit
  /// has false minima. If the fit is poor, it starts again from what the lowest frequencies say (frequency
  /// continuation; Bunks et al. 1995, Geophysics 60, 1457).
  [[nodiscard]] ReelFit first_fit(const ReelData& data, const Gaussian& prior) const {
    const auto fit_from = [&](const ReelData& part, const Gaussian& start) {
      return fit_reel(unknowns_, part, prior, start, request_.noise);
    };
    ReelFit direct = fit_from(data, prior);
    if (is_close(data, direct, request_.noise)) return direct;
    try {
      ReelFit continued =
          fit_from(data, updated(prior, fit_from(data.lowest(1.0 / 16), prior).observation).first);
      const auto misfit = [&](const ReelFit& fit) { return (fit.fitted - data.measured).norm(); };
      return continued.has_settled && misfit(continued) < misfit(direct) ? continued : direct;
    } catch (const InputError&) {
      return direct;
    }
  }

  void fit_file(const std::string& name, const Gaussian& prior, FittedReel& reel) const {
    const StudyDefinition& study = unknowns_.study();
    const bool is_again = reel.row.is_explained;
    reel.row = {};
    reel.row.file = printable(name, 400);
    reel.row.verdict = name_of(Verdict::not_judged);
    try {
      const MeasuredLine line =
          line_like(study, read_touchstone(name, {request_.reading.mixed_mode}), request_.reading.ports);
      reel.remarks = line.warnings;
      for (const std::string& assumption : line.assumptions)
        reel.remarks.push_back("assumed of a measured file: " + assumption);
      const ReelData data(line.mixed, study);
      reel.row.verdict = name_of(worst_verdict(judge_limits(study, line, delay_)));
      const ReelFit fit =
          is_again ? fit_reel(unknowns_, data, prior, updated(prior, reel.observation).first, request_.noise)
                   : first_fit(data, prior);
      const double top = data.frequencies.back();
      const double measured_delay =
          interpolate_linearly(line.mixed.frequencies,
                               through_phases(line.mixed, delay_ + study.fixture_delay).phases, top) /
          (kTwoPi * top);
      judge_residuals(unknowns_, data, fit, request_.noise, (measured_delay - study.fixture_delay) / delay_,
                      reel.row);

      reel.observation = fit.observation;
    } catch (const InputError& error) {
      reel.row.reason = printable(error.what(), 1000);
    }
  }

  [[nodiscard]] std::vector<Observation> observations() const {
    std::vector<Observation> explained;
    for (const FittedReel& reel : reels_) {
      if (reel.row.is_explained) explained.push_back(reel.observation);
    }
    return explained;
  }

  [[nodiscard]] FitTable::Process process_row(const VariedInput& varied) const {
    const double assumed = varied.distribution.mean();
    const double unit = varied.distribution.standard_deviation();
    // A size that the reels put at nothing keeps a sliver, as some distributions need a positive mean.
    const double least = std::lerp(varied.input->low, assumed, varied.input->low == 0 ? 1e-3 : 0);
    const auto mean_at = [&](double score) {
      return std::clamp(assumed + score * unit, least, varied.input->high);
    };
    const auto& distributions = unknowns_.distributions();
    const auto i = static_cast<size_t>(std::ranges::find(distributions, varied.source, &VariedInput::source) -
                                       distributions.begin());
    Estimate mean{0, {0, 0}, false};
    Estimate spread{1, {1, 1}, false};
    if (i < distributions.size()) std::tie(mean, spread) = std::pair(process_.means[i], process_.spreads[i]);
    if (i < distributions.size() && unknowns_.is_of_components(i)) {
      // The mean of a size grows with the spread of its components.
      const auto score_at = [&](double factor) { return (factor - 1) * assumed / unit; };
      mean = {score_at(spread.value),
              {score_at(spread.interval[0]), score_at(spread.interval[1])},
              spread.is_determined};
      // Its own spread then follows from the assumed shape, which is certain only for the distance of a
      // normal scatter.
      spread.is_determined =
          spread.is_determined && varied.distribution.kind() == Distribution::Kind::rayleigh;
    }
    return {varied.source,
            std::string(si_unit(varied.input->dimension)),
            assumed,
            unit,
            mean_at(mean.value),
            mean_at(mean.interval[0]),
            mean_at(mean.interval[1]),
            unit * spread.value,
            unit * spread.interval[0],
            unit * spread.interval[1],
            mean.is_determined,
            spread.is_determined};
  }

  /// A reel that is not explained says nothing of its inputs, and so has those that were assumed.
  [[nodiscard]] FitTable::Reel with_inputs(const FittedReel& reel, const Gaussian& prior,
                                           bool is_estimated) const {
    Gaussian estimate = unknowns_.assumed();
    if (reel.row.is_explained) {
      Eigen::MatrixXd from_mean;
      std::tie(estimate, from_mean) = updated(prior, reel.observation);
      if (is_estimated)
        estimate.covariance += from_mean * process_.covariance_of_mean * from_mean.transpose();
    }
    FitTable::Reel row = reel.row;
    for (const VariedInput* varied : unknowns_.sampled()) {
      const auto [value, deviation] = row.is_explained ? unknowns_.moments_of(*varied->input, estimate)
                                                       : std::pair(varied->distribution.mean(),
                                                                   varied->distribution.standard_deviation());
      row.values.push_back(value);
      row.deviations.push_back(deviation);
      row.determined.push_back(row.is_explained &&
                                       deviation < kDeterminedShare *
                                                       unknowns_.moments_of(*varied->input, prior).second
                                   ? 1
                                   : 0);
    }
    return row;
  }

  /// An interval narrows as the root of the number of reels. The middle one of the determined spreads is
  /// followed, or else one that every reel shows exactly.
  [[nodiscard]] uint64_t more_reels(size_t explained) const {
    constexpr double kWanted = 0.1;
    std::vector<double> needed;
    for (const Estimate& spread : process_.spreads) {
      if (spread.is_determined)
        needed.push_back(static_cast<double>(explained) *
                         square(std::log(spread.interval[1] / spread.interval[0]) / 2 / kWanted));
    }
    std::ranges::sort(needed);
    const double more = (needed.empty() ? square(1.96 / kWanted) / 2 : needed[needed.size() / 2]) -
                        static_cast<double>(explained);
    return explained > 0 && more > 0 ? 10 * static_cast<uint64_t>(std::ceil(more / 10)) : 0;
  }

  Unknowns unknowns_;
  const FitRequest& request_;
  JobControl& control_;
  double delay_ = 0;  ///< This is the nominal cable's.
  std::vector<FittedReel> reels_;
  Process process_;
};

Study calibrated_study(const Study& study, const FitTable& table) {
  std::vector<Edit> edits;
  for (const FitTable::Process& row : table.process) {
    // A change that no yield could show would only spoil the study's round numbers.
    constexpr double kLeastChange = 0.005;
    const double ratio = row.deviation / row.assumed_deviation;
    const double factor = std::abs(ratio - 1) < kLeastChange ? 1 : ratio;
    if (factor == 1 && std::abs(row.mean - row.assumed_mean) < kLeastChange * row.assumed_deviation) continue;
    edits.push_back(set_mean(row.input,
                             *std::ranges::find(study.definition().varied, row.input, &VariedInput::source),
                             row.mean, factor, 4));
  }
  try {
    return edited(study, edits);
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "the fitted means do not make a valid study, so the assumed design may be wrong:\n{}", error.what()));
  }
}

void require_each_file_once(std::span<const std::string> files) {
  std::set<std::filesystem::path> seen;
  for (const std::string& name : files) {
    std::error_code ignored;
    const std::filesystem::path path = std::filesystem::canonical(name, ignored);
    if (!path.empty() && !seen.insert(path).second)
      throw InputError(printable(name, 400) + " is named twice, and would count as two reels");
  }
}

}  // namespace

std::optional<double> read_noise(const std::string& text) {
  if (text.empty()) return std::nullopt;
  try {
    const bool is_level = lower_case(trim(text)).ends_with("db");
    const double noise = is_level ? std::pow(10, -std::abs(parse_quantity(text, {Dimension::loss})) / 20)
                                  : parse_quantity(text, {Dimension::none});
    if (noise >= 1e-7 && noise <= 0.1) return noise;
    throw QuantityError("must be from 1e-7 to 0.1, or from -140 dB to -20 dB");
  } catch (const QuantityError& error) {
    throw InputError(fmt::format("--noise {} {}", printable(text), error.what()));
  }
}

FindingsWithStudy fit(const Study& study, const FitRequest& request, const JobOptions& options) {
  require_each_file_once(request.files);
  require_solvable(study.definition());
  layout_of(study.definition());
  if (!options.common.output.empty()) require_replaceable(options.common.output, ResultKind::fit);
  JobControl control(options.common);
  Calibration calibration(study, request, control);
  with_threads(options.common.threads, [&] { calibration.run(); });
  FitTable table = calibration.table();
  std::vector<std::string> warnings = calibration.remarks();
  if (table.explained() < table.reels.size())
    warnings.push_back(
        fmt::format("the tolerances leave out {} of the {} files, which the model does not explain",
                    table.reels.size() - table.explained(), table.reels.size()));
  if (!study.definition().along.empty())
    warnings.emplace_back(
        "each reel is fitted as a uniform cable, and the study's [[along]] stays as it was assumed");
  table.yield_before = run_in_memory(study, options.common).yield.value;

  return run_new_study(calibrated_study(study, table), ResultKind::fit, options, [&](Findings& findings) {
    YieldSummary run = std::get<YieldSummary>(findings.summary);
    run.warnings.insert(run.warnings.begin(), warnings.begin(), warnings.end());
    findings.summary = FitSummary{table, std::move(run)};
  });
}

}  // namespace twinyield
