// A definition is a study after validation, in SI units.
#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "cable/inputs.h"
#include "cable/section_options.h"
#include "cable/variation.h"
#include "line/fixture.h"
#include "metrics/mask.h"
#include "metrics/metrics.h"
#include "sampling/copula.h"
#include "sampling/distribution.h"
#include "sampling/sequence.h"
#include "study/toml/document.h"
#include "text/table/omissions.h"

namespace twinyield {

struct VariedInput {
  const Input* input;
  Distribution distribution;
  std::string source;  ///< This is the key that gave it: both wires may share one under "wire".
  Node as_written;     ///< This is the table that the study gave for it.
};

struct Limit {
  std::string name;
  const CurveMetric* curve_metric = nullptr;  ///< Exactly one of the two metrics is set.
  const ScalarMetric* scalar_metric = nullptr;
  /// There is one bound for each of the study's `evaluated_frequencies`, or for a scalar just one. It is
  /// infinite where the limit does not apply.
  std::vector<double> low;
  std::vector<double> high;
  std::vector<Mask> masks;  ///< The bounds came from these masks.
  bool at_both_ends = false;
  /// A limit on a curve metric judges these curves: its own, and that from end 2 if it holds at both ends and
  /// they differ.
  std::vector<Curve> curves = {};

  [[nodiscard]] std::string_view metric() const {
    return curve_metric != nullptr ? curve_metric->name : scalar_metric->name;
  }
  [[nodiscard]] Dimension dimension() const {
    return curve_metric != nullptr ? curve_metric->dimension() : scalar_metric->dimension;
  }
  [[nodiscard]] std::string_view unit() const { return si_unit(dimension()); }
};

struct OutputOptions {
  std::vector<const CurveMetric*> metrics;
  std::vector<const ScalarMetric*> scalars;
  std::vector<double> quantiles{0.001, 0.01, 0.05, 0.5, 0.95, 0.99, 0.999};
  double scalar_frequency = 1e9;
  bool curves = false;
};

/// The inputs are named by VariedInput::source.
struct AllocationOptions {
  double yield = 0.999;
  double cpk = 1.33;
  std::vector<std::string> fixed;
  std::vector<std::vector<std::string>> together;  ///< The spreads in each list are scaled by one factor.
  std::map<std::string, double> weights;           ///< Each says how costly it is to tighten that input.
  std::map<std::string, double> floors;  ///< Each floor is the least standard deviation that is allowed.
};

struct SweepAxis {
  std::string key;
  std::vector<Node> settings;       ///< Each value is here as the study file has it.
  std::vector<std::string> labels;  ///< Each value is written here as people read it.
  /// The values are in SI units. Those that are not quantities are numbered from 0.
  std::vector<double> values;
  std::string unit;
};

/// `exact` solves the coupled lines in full. `weak` takes the mode conversion to first order in the
/// imbalance.
enum class LineModel : uint8_t { exact, weak };

/// `double_only` solves every point in double precision. `single` uses single precision wherever that is good
/// to 0.01 dB. `mixed` does so too, and also interpolates over frequency on a dense grid.
enum class Precision : uint8_t { mixed, single, double_only };

struct StudyDefinition {
  std::string title;
  std::string text;
  Node document;  ///< This is the parsed form of `text`.
  /// These warnings came from the original file's encoding or from a --set. `text` no longer shows their
  /// cause, so it carries them as comments for shards and Slurm jobs.
  std::vector<std::string> carried_warnings;
  std::filesystem::path file;
  Cable nominal;
  /// These are the inputs that the study gives, and those whose default is not zero.
  std::vector<const Input*> active_inputs;
  /// The cable's inputs come in the order of `inputs()`, and then those of the variations. Each is one
  /// dimension of the sampling.
  std::vector<VariedInput> varied;
  std::vector<Variation> along;  ///< These are the variations along the cable's length.
  /// This holds the variations' inputs, which `active_inputs` and `varied` point into.
  std::shared_ptr<std::deque<Input>> along_inputs = std::make_shared<std::deque<Input>>();
  std::vector<Correlation> correlations;
  Copula copula;
  SamplingPlan sampling;
  std::vector<double> frequencies;  ///< The frequencies ascend.
  /// These are `frequencies`, followed by the limits' band edges and corners that lie between them.
  std::vector<double> evaluated_frequencies;
  double port_impedance = 50;  ///< Each single-ended port has this impedance, so a pair has twice it.
  SectionOptions section;
  LineModel line = LineModel::exact;
  Precision precision = Precision::mixed;
  LinkSymmetry link = LinkSymmetry::uniform_cable;
  /// There is a pair of fixtures for each of the `evaluated_frequencies`, or none at all.
  std::vector<std::array<Fixture, 2>> fixtures;
  /// This is the phase by which the two fixtures delay wire 1 behind wire 2, unwrapped.
  std::vector<double> fixture_skew_phases;
  std::vector<Limit> limits;
  OutputOptions output;
  AllocationOptions allocation;
  std::vector<SweepAxis> sweep;
  std::vector<TableAccount> tables;   ///< Each says which lines of a gauge file or other table were read.
  std::vector<std::string> warnings;  ///< These warnings follow from the text alone.

  /// Adds a warning once, though both wires may give rise to it.
  void warn(std::string warning) {
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(std::move(warning));
  }
};

}  // namespace twinyield
