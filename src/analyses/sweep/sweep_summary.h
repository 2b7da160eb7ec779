// A sweep's summary has the yield and the metrics at each point of its grid. docs/result-file.md gives the
// layout.
#pragma once

#include "analyses/swept_key.h"
#include "results/findings.h"

namespace twinyield {

/// Returns the name of a swept key's dimension in the result file.
std::string axis_name(const std::string& key);

/// Each list of numbers has one for every point, in the order of `place_on_grid`.
struct SweepSummary : Summary {
  struct Limit {
    std::string name, metric, unit;
    std::vector<double> yield = {}, yield_low = {}, yield_high = {}, worst_margin = {}, nominal_margin = {};
    std::vector<double> above_cutoff = {};  ///< 1 where it reaches above the cut-off, and else 0.

    void serialize(auto& archive) {
      archive(name, metric, unit, yield, yield_low, yield_high, worst_margin, nominal_margin, above_cutoff);
    }
  };
  struct Condition {
    std::string name;
    std::vector<double> yield = {}, yield_low = {}, yield_high = {}, assembly_yield = {};

    void serialize(auto& archive) { archive(name, yield, yield_low, yield_high, assembly_yield); }
  };
  struct Metric {
    std::string name, unit;
    bool is_curve = false;  ///< For a curve, the numbers are of each cable's worst value.
    std::vector<double> nominal = {}, mean = {}, standard_deviation = {}, min = {}, max = {};

    void serialize(auto& archive) {
      archive(name, unit, is_curve, nominal, mean, standard_deviation, min, max);
    }
  };

  void list_fields(Fields& fields) override;
  void present(Presentation& out) const override;

  std::vector<SweptKey> axes;
  std::vector<double> samples, invalid, unsolved, yield, yield_low, yield_high, surrogate_error;
  /// Empty if the study has no assembly.
  std::vector<double> assembly_yield, assembly_yield_low, assembly_yield_high;
  std::vector<Limit> limits;
  std::vector<Metric> metrics;
  std::vector<Condition> conditions;
  /// Of the nominal cable, over its foil and any drains. An earlier release kept neither these nor the
  /// nominal margins.
  std::vector<double> width, height;
  std::vector<double> cutoff;  ///< Only for variants, as it would take longer than a plain point.

  static SweepSummary of_point(const YieldSummary& run, std::span<const double> nominal_margins,
                               const StudyDefinition& study, bool is_variant);
  [[nodiscard]] bool has_variants() const { return axes.front().key == kVariantAxis; }
  /// Appends the points of `more`, which must have the same limits and metrics.
  void append(SweepSummary more);
  /// Returns true if the study has no distribution, so that each point is one cable.
  [[nodiscard]] bool is_plain() const { return yield_low == yield_high; }

  /// The title, the seed and the axes follow from the study, so a checkpoint leaves them out.
  void serialize(auto& archive) {
    archive(samples, invalid, unsolved, yield, yield_low, yield_high, surrogate_error, assembly_yield,
            assembly_yield_low, assembly_yield_high, limits, metrics, conditions, width, height, cutoff,
            warnings);
  }
};

std::vector<SweptKey> read_swept_keys(const Hdf5Node& file);

}  // namespace twinyield
