// What a yield study found. The result file holds much more: see docs/result-file.md.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "twinyield/error.h"

namespace twinyield {

/// A share of all the cables, from 0 to 1, with its 95 % interval.
struct Share {
  double value = 0;
  double low = 0;
  double high = 0;
};

struct LimitSummary {
  std::string name;
  std::string metric;
  std::string unit;  ///< Of the margin.
  Share yield;
  /// The frequency at which the most cables have their smallest margin.
  double tightest_frequency = 0;
  std::uint64_t worst_sample = 0;
  double worst_margin = 0;
  double worst_frequency = 0;
  /// A limit on a TDR has these in place of the two frequencies. Those are then 0, as they are for a TDT.
  std::optional<double> tightest_time = {};
  std::optional<double> worst_time = {};
  /// The share of the assemblies that meet this limit in all their pairs. For a limit on the assembly
  /// itself, `yield` is that share too.
  std::optional<double> assembly_yield = {};
  bool is_above_cutoff = false;  ///< It depends on frequencies at which a waveguide mode travels too.
};

/// A metric over the cables that were solved. For a curve, that is each cable's worst value.
struct MetricSummary {
  std::string name;
  std::string unit;
  double nominal = 0;
  double mean = 0;
  double standard_deviation = 0;
  double min = 0;
  double max = 0;
  std::optional<std::uint64_t> worst_sample;  ///< Only a curve has a worst direction.

  /// Returns true for a metric with a value at each frequency or time, and false for a scalar.
  [[nodiscard]] bool is_curve() const { return worst_sample.has_value(); }
};

struct ImpossibleCables {
  int status = 0;
  std::string reason;
  std::uint64_t count = 0;
};

/// How the surrogate of the field solver did against direct solves of cables that it was not fitted
/// to.
struct SurrogateCheck {
  bool used = false;          ///< If false, every cable was solved directly.
  std::uint64_t solves = 0;   ///< The field solves that it was fitted to.
  std::uint64_t checked = 0;  ///< The cables that it was checked on.
  /// The largest error in any worst value or margin, in dB. It is 0 if no surrogate could be fitted
  /// at all.
  double error = 0;
  /// The largest errors in any impedance, in ohms, and in any delay and any skew, in seconds.
  double impedance_error = 0;
  double delay_error = 0;
  double skew_error = 0;
  double error_near_limits = 0;  ///< The largest error of a margin within 10 dB of its limit, in dB.
  /// If true, the surrogate is not accurate everywhere, and each cable near a limit was solved
  /// directly.
  bool screens = false;
};

/// How the long steps across a cable that varies along its length did against the full cascade of slices.
struct LongStepCheck {
  bool used = false;          ///< If false, every cable was solved by the full cascade.
  std::uint64_t checked = 0;  ///< The cables that were solved both ways.
  double error = 0;           ///< The largest error in any S-parameter, as a share of its peak.
};

/// Before a run, some of its cables are solved both by the whole fast path and by the exact one.
struct Audit {
  std::uint64_t cables = 0;  ///< 0 if the run is exact, or has no limit.
  /// By a limit's name, the largest error in its margin. A conversion or a return loss that passes by over 10
  /// dB counts as the same error in amplitude would at 10 dB.
  std::map<std::string, double> errors;
  /// By a limit's name: each cable whose margin was nearer than this to zero was solved exactly.
  std::map<std::string, double> guard_bands;
  std::vector<std::string> approximations;  ///< Those in use, such as "surrogate".
};

/// An assembly passes if all its pairs do, and if it meets the limits on the assembly itself.
struct AssemblySummary {
  std::uint64_t pairs = 0;  ///< In each assembly.
  std::uint64_t assemblies = 0;
  std::uint64_t passed = 0;
  Share yield;
};

struct YieldSummary {
  std::string title;
  std::uint64_t seed = 0;
  std::uint64_t samples = 0;
  std::uint64_t passed = 0;
  std::uint64_t invalid = 0;  ///< The cables that cannot exist. They count as failed.
  Share yield;
  std::vector<LimitSummary> limits;
  std::vector<MetricSummary> metrics;
  std::vector<ImpossibleCables> impossible;
  std::optional<SurrogateCheck> surrogate;
  std::vector<std::string> warnings;
  /// The cables that may exist, but that the model cannot solve. Only the upper end of a yield's
  /// interval counts them as passing.
  std::uint64_t unsolved = 0;
  std::vector<ImpossibleCables> unsolved_by_cause = {};
  /// Present if the study has an assembly. The counts and the yield above are of single pairs.
  std::optional<AssemblySummary> assembly = {};
  std::optional<LongStepCheck> long_steps = {};
  /// The fewest readings of any gauge that the intervals allow for, or 0 if the study has none.
  std::uint64_t readings = 0;
  std::optional<Audit> audit = {};    ///< Absent from the result of a release that made none.
  std::optional<double> cutoff = {};  ///< Of the nominal cable's first waveguide mode, in hertz.
  /// The same cables in each of the study's conditions. With any, a cable passes above only if it does in
  /// them all, and `metrics` there are of the study as it is written.
  std::vector<YieldSummary> conditions = {};
  std::string condition = {};  ///< The name of one of those.
};

/// Throws an InputError if the file is not a whole result that this version can read.
YieldSummary read_summary(const std::filesystem::path& result);

}  // namespace twinyield
