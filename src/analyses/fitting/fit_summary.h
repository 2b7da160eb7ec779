#pragma once

#include <array>
#include <filesystem>

#include "analyses/comparison/verdicts.h"
#include "analyses/floor/reel_sheet.h"
#include "analyses/yield/run_summary.h"

namespace twinyield {

/// Among fewer reels than this, no change is sought.
inline constexpr size_t kFewestForChanges = 6;

struct FitTable {
  /// A reel keeps its curves at so many frequencies.
  static constexpr size_t kPoints = 240;

  /// One sampled input, of which each reel has a value.
  struct Unknown {
    std::string key;
    std::string unit;
    std::string source;  ///< The key of the Process that it is drawn from.
  };

  /// One distribution of the study. Each `low` and `high` are the ends of a 95 % interval.
  struct Process {
    std::string input;
    std::string unit;
    double assumed_mean = 0, assumed_deviation = 0;
    double mean = 0, mean_low = 0, mean_high = 0;
    double deviation = 0, deviation_low = 0, deviation_high = 0;
    bool mean_is_determined = false, deviation_is_determined = false;
  };

  /// A `between_wires` that the reels showed to be other than was assumed.
  struct Tie {
    std::string input;
    double value = 0, low = 0, high = 0;
  };

  /// Some reels have more or less of an input than the rest.
  struct Change {
    std::string input, unit, kind;
    std::vector<std::string> where = {};          ///< A value for each label, or none where it holds for any.
    std::optional<double> from = {}, until = {};  ///< In days.
    double shift = 0, low = 0, high = 0;
    bool sign_is_known = true;
    std::vector<std::string> alternatives = {};
    std::vector<double> weights = {};  ///< How much of the shift each reel has.
    /// The yield of such reels without the change and with all of it, if the model describes the plant.
    std::optional<std::array<double, 2>> yields = {};

    [[nodiscard]] std::vector<size_t> reels() const;
  };

  struct JudgedLimit {
    std::string name, unit;
  };

  struct Reel {
    std::string file;
    std::optional<double> length = {};  ///< As the sheet has it.
    ReelOrigin origin = {};
    std::vector<std::optional<double>> margins = {};  ///< One for each limit.
    Verdict verdict = Verdict::not_judged;  ///< As `compare` gives it, but for the reel's fitted length.
    std::string reason = {};                ///< Why it is not explained.
    bool is_explained = false;
    /// The RMS over all the S-parameters of the residual, and of the noise that was assumed.
    double residual = 0, noise = 0;
    /// The residual is largest, beside what a calibration may leave, in this S-parameter and this band.
    std::string worst_parameter = {};
    double worst_residual = 0, worst_from = 0, worst_to = 0;
    /// One of each for every Unknown. `determined` is 1 or 0.
    std::vector<double> values = {}, deviations = {}, determined = {};
    /// The curves are magnitudes in dB, by parameter and then by frequency. A file that was not read has
    /// none.
    std::vector<double> frequencies = {}, measured = {}, fitted = {}, residuals = {};

    void set_verdict(std::span<const LimitComparison> judged);
    [[nodiscard]] bool was_fitted() const { return !frequencies.empty(); }
    /// A reel that is not explained counts too, as leaving out the odd ones would flatter the share that
    /// pass.
    [[nodiscard]] bool is_judged() const { return verdict != Verdict::not_judged; }
    [[nodiscard]] bool passes() const { return verdict < Verdict::not_judged; }
  };

  std::vector<Unknown> unknowns;
  std::vector<Process> process;
  std::vector<Process> stated;  ///< The length, Df and roughness to which the study gives no distribution.
  std::vector<Tie> ties;
  std::vector<Reel> reels;
  std::vector<std::string> parameters;  ///< The reels have curves of these S-parameters.
  /// Sums of inputs that the data fix, though they do not fix their terms.
  std::vector<std::string> combinations;
  bool has_sheet = false;
  std::vector<std::string> labels;  ///< Those of the sheet.
  std::string boards;               ///< A sentence on those that were taken out, if any were.
  std::vector<JudgedLimit> limits;
  std::vector<Change> changes;  ///< The surest first.
  std::optional<double>
      yield_now;            ///< With every step and drift as it stood on the last day, if there are any.
  double yield_before = 0;  ///< Of pairs, with the assumed tolerances.
  /// So many more reels would give the spreads that can be determined to some 10 %.
  uint64_t more_reels = 0;

  [[nodiscard]] uint64_t explained() const;
  [[nodiscard]] uint64_t judged() const;
  [[nodiscard]] uint64_t passed() const;
  /// Returns the interval of the share that pass. The reels that were not judged widen it.
  [[nodiscard]] std::array<double, 2> interval() const;
};

/// Its run is that of the calibrated study, if the model describes the plant.
struct FitSummary : RunSummary {
  void list_fields(Fields& fields) override;
  void present(Presentation& out) const override;
  [[nodiscard]] const YieldSummary* run() const override { return reason.empty() ? &yield : nullptr; }
  [[nodiscard]] std::string tolerances_are() const override {
    return reason.empty() ? "Tolerances, as fitted to the reels" : RunSummary::tolerances_are();
  }

  FitTable table;
  std::string reason;  ///< Why there is no run.
};

/// Adds what changed, in sentences.
void present_changes(Presentation& out, const FitTable& table);
/// Adds a control chart of each input that the reels show, and of each margin.
void draw_control_charts(Presentation& out, const FitTable& table);

void write_changes(const Hdf5Node& result, const std::filesystem::path& path);
void write_reels(const Hdf5Node& result, const std::filesystem::path& path);

}  // namespace twinyield
