// The result of `fit` holds these tables under /fit. docs/result-file.md gives the layout.
#pragma once

#include <array>
#include "results/hdf5.h"

namespace twinyield {

struct FitTable {
  /// A reel keeps its curves at so many frequencies.
  static constexpr size_t kPoints = 240;

  /// This is one sampled input, of which each reel has a value.
  struct Unknown {
    std::string key;
    std::string unit;
    std::string source;  ///< It is drawn from the Process that has this key.
  };

  /// This is one distribution of the study. Each `low` and `high` are the ends of a 95 % interval.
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

  struct Reel {
    std::string file;
    std::string verdict;  ///< This is its verdict on the study's limits, as `compare` gives it, but for its
                          ///< fitted length.
    std::string reason;   ///< This says why it is not explained, and is otherwise empty.
    bool is_explained = false;
    /// These are the RMS over all the S-parameters of the residual, and of the noise that was assumed.
    double residual = 0, noise = 0;
    /// The residual is largest, beside what a calibration may leave, in this S-parameter and this band.
    std::string worst_parameter;
    double worst_residual = 0, worst_from = 0, worst_to = 0;
    /// There is one of each for every Unknown. `determined` is 1 or 0.
    std::vector<double> values, deviations, determined;
    /// The curves are magnitudes in dB, by parameter and then by frequency. A file that was not read has
    /// none.
    std::vector<double> frequencies, measured, fitted, residuals;

    [[nodiscard]] bool was_fitted() const { return !frequencies.empty(); }
    /// A reel that is not explained counts too, as leaving out the odd ones would flatter the share that
    /// pass.
    [[nodiscard]] bool is_judged() const { return verdict != "not judged"; }
    [[nodiscard]] bool passes() const { return verdict.starts_with("passes"); }
  };

  std::vector<Unknown> unknowns;
  std::vector<Process> process;
  std::vector<Process> stated;  ///< The length, Df and roughness to which the study gives no distribution.
  std::vector<Tie> ties;
  std::vector<Reel> reels;
  std::vector<std::string> parameters;  ///< The reels have curves of these S-parameters.
  /// Each is a sum of inputs that the data fix, though they do not fix its terms.
  std::vector<std::string> combinations;
  double yield_before = 0;  ///< This is the yield of pairs with the assumed tolerances.
  /// So many more reels would give the spreads that can be determined to some 10 %.
  uint64_t more_reels = 0;

  [[nodiscard]] uint64_t explained() const;
  [[nodiscard]] uint64_t judged() const;
  [[nodiscard]] uint64_t passed() const;
  /// Returns the interval of the share that pass. The reels that were not judged widen it.
  [[nodiscard]] std::array<double, 2> interval() const;
};

void write_fit(const Hdf5Node& file, const FitTable& table);
FitTable read_fit(const Hdf5Node& file);

}  // namespace twinyield
