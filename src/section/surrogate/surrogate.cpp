#include "section/surrogate/surrogate.h"

#include <algorithm>
#include <cmath>

#include "cable/status.h"
#include "math/low_rank.h"

namespace twinyield {
namespace {

constexpr size_t kImbalance = 2;
/// A function that needs more has a kink, as where a wandering slot leaves the insulation.
constexpr int kHighestDegree = 30;

/// Returns how far a node may go from the centre towards `end`. Where the cable cannot exist that far out,
/// nodes stay within half of what it can, so that two inputs may still move together.
double usable_end(const Cable& centre, const InputRange& range, double end) {
  const double furthest = furthest_possible(centre, *range.input, end);
  return furthest == end ? end : (range.centre + furthest) / 2;
}

CablePolynomial polynomial_over(const SurrogateRegion& region, const Cable& nominal) {
  Cable base = region.in_smooth_form(nominal);
  for (const InputRange& range : region.ranges()) range.input->set(base, range.centre);
  const bool slot_turns = std::ranges::find(region.ranges(), &input_of(base, base.shield.slot_angle),
                                            &InputRange::input) != region.ranges().end();
  std::vector<const Input*> variables;
  std::vector<SparsePolynomial::Axis> axes;
  for (const InputRange& range : region.ranges()) {
    SparsePolynomial::Axis axis{usable_end(base, range, range.low), usable_end(base, range, range.high),
                                range.centre, range.centre, range.spread};
    if (axis.high - axis.low < 1e-3 * range.spread) continue;
    axis.highest_degree = kHighestDegree;
    // A closed foil solves three times as fast, so every term but the slot's own is evaluated at a width of
    // zero. That cannot be done if the slot's angle varies, as the angle of a closed slot would seem not to
    // matter.
    if (range.input == &input_of(base, base.shield.slot_width) && range.centre < 4 * range.spread &&
        !slot_turns)
      axis.anchor = 0;
    variables.push_back(range.input);
    axes.push_back(axis);
  }
  return {base, variables, axes};
}

}  // namespace

FieldSurrogate::FieldSurrogate(FieldSolver solver, const Cable& nominal, SurrogateRegion region,
                               const AccuracyTarget& accuracy_target)
    : solver_(std::move(solver)), region_(std::move(region)), polynomial_(polynomial_over(region_, nominal)) {
  find_error_weights(nominal, accuracy_target);
}

void FieldSurrogate::find_error_weights(const Cable& nominal, const AccuracyTarget& accuracy_target) {
  // A reflection from further away than this is attenuated by over 80 dB.
  constexpr double kReachInNepers = 5;
  const Values coefficients = solver_.section_coefficients(nominal);
  capacitance_ = coefficients[kCapacitance];
  inductance_ = coefficients[kInductance];
  const double impedance = std::sqrt(inductance_ / capacitance_);
  const ImpedanceTrend& trend = solver_.trend();
  for (size_t part = 0; part < kModalEntries; ++part) {
    const double near = part == kImbalance ? accuracy_target.near_conversion : 1;
    const double far = part == kImbalance ? accuracy_target.far_conversion : 1;
    ErrorWeights& weights = error_weights_[part];
    weights = {0, 0.5 / near, {}};
    for (size_t node = 0; node < trend.nodes().size(); ++node) {
      const double phase_constant = kTwoPi * trend.nodes()[node] * std::sqrt(inductance_ * capacitance_);
      const Complex reference = trend.reference_at_node(node);
      const double reach =
          std::min(accuracy_target.length, kReachInNepers * 2 * impedance / reference.real());
      weights.of_velocity = std::max(weights.of_velocity, phase_constant * reach / 2 / far);
      const double per_ohm = (reach / far + std::min(reach, 1 / phase_constant) / near) / (2 * impedance);
      weights.of_internal_impedance.insert(weights.of_internal_impedance.end(), 2,
                                           per_ohm * std::abs(reference));
    }
  }
}

FieldSurrogate::Values FieldSurrogate::weighted_internal_impedance(const Values& coefficients,
                                                                   size_t part) const {
  Values internal = error_weights_[part].of_internal_impedance;
  for (size_t i = 0; i < internal.size(); ++i)
    internal[i] *= coefficients[part * solver_.coefficients_per_part() + kLeadingCoefficients + i];
  return internal;
}

double FieldSurrogate::importance(const Values& surplus) const {
  double largest = 0;
  for (size_t part = 0; part < kModalEntries; ++part) {
    const double* coefficients = &surplus[part * solver_.coefficients_per_part()];
    const double of_c = coefficients[kCapacitance] / capacitance_;
    const double of_loss = std::abs(coefficients[kLossyCapacitance] / capacitance_);
    const double of_l = coefficients[kInductance] / inductance_;
    largest = std::max({largest, error_weights_[part].of_velocity * (std::abs(of_l + of_c) + of_loss),
                        error_weights_[part].of_impedance * (std::abs(of_l - of_c) + of_loss)});
    for (const double effect : weighted_internal_impedance(surplus, part))
      largest = std::max(largest, std::abs(effect));
  }
  return largest;
}

/// The internal impedance has two coefficients for each frequency node, but varies in only a few ways. Each
/// coefficient costs time in every cable, so they are projected onto a low-rank basis.
void FieldSurrogate::compress(double tolerance) {
  std::array<std::vector<Values>, kModalEntries> bases;
  std::array<Impedances, kModalEntries> impedances;
  for (size_t part = 0; part < kModalEntries; ++part) {
    std::vector<Values> rows;
    for (const Values& surplus : polynomial_.polynomial().surpluses())
      rows.push_back(weighted_internal_impedance(surplus, part));
    bases[part] = spanning_basis(rows, tolerance);
    for (Values shape : bases[part]) {
      std::ranges::transform(shape, error_weights_[part].of_internal_impedance, shape.begin(),
                             std::divides());
      impedances[part].push_back(solver_.trend().restore(shape));
    }
  }
  set_basis(solver_.options(), solver_.trend().frequencies(), impedances);
  polynomial_.set_outputs([&](const Values& coefficients) {
    Values outputs;
    for (size_t part = 0; part < kModalEntries; ++part) {
      std::copy_n(&coefficients[part * solver_.coefficients_per_part()], kLeadingCoefficients,
                  std::back_inserter(outputs));
      std::ranges::copy(components(bases[part], weighted_internal_impedance(coefficients, part)),
                        std::back_inserter(outputs));
    }
    return outputs;
  });
}

bool FieldSurrogate::refine(double tolerance, size_t max_solves, const ForEach& for_each) {
  const auto solve = [&](const Cable& cable) -> std::optional<Values> {
    try {
      return check_geometry(cable) == Status::ok ? std::optional(solver_.section_coefficients(cable))
                                                 : std::nullopt;
    } catch (const UnsolvedSection&) {
      return std::nullopt;
    }
  };
  // The terms that were tried and found small are kept too, so what is left out is far below their threshold.
  constexpr double kThresholdOverError = 10;
  const auto weigh = [&](const Values& surplus) { return importance(surplus); };

  if (!polynomial_.refine(solve, weigh, kThresholdOverError * tolerance, max_solves, for_each)) return false;
  compress(tolerance / 10);
  return true;
}

void FieldSurrogate::find_coefficients(std::span<const Cable> cables, std::vector<Tile>& scratch,
                                       std::span<Tile> coefficients) const {
  std::array<Cable, kTileSize> smooth;
  std::ranges::transform(cables, smooth.begin(),
                         [&](const Cable& cable) { return region_.in_smooth_form(cable); });
  if (scratch.size() < polynomial_.scratch_size()) scratch.resize(polynomial_.scratch_size());
  polynomial_.evaluate(std::span(smooth).first(cables.size()), scratch, coefficients);
}

}  // namespace twinyield
