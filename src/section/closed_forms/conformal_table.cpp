#include "section/closed_forms/conformal_table.h"

#include <algorithm>
#include <cmath>

#include "cable/temperature.h"
#include "math/low_rank.h"
#include "section/closed_forms/closed_forms.h"
#include "section/conductor.h"
#include "section/impedance_trend.h"
#include "section/surrogate/cable_polynomial.h"

namespace twinyield {
namespace {

using Values = CablePolynomial::Values;

constexpr double kCheckTolerance = 1e-6;
constexpr size_t kMaxEvaluations = 3000;

/// The conductors are the two wires and then the tube. A coax has its one wire twice.
constexpr size_t kTube = 2;
constexpr size_t kConductors = 3;
/// The place of X12 in `parts_of`. The wires' own impedances do not enter it.
constexpr size_t kMutual = 1;

Complex impedance_of(size_t conductor, const Cable& stated, double frequency) {
  const Cable cable = with_materials_at_temperature(stated);
  if (conductor != kTube)
    return rod_impedance(Rod::of(cable.wires[conductor % cable.wire_count()]), frequency);
  return tube_impedance(cable.shield.diameter / 2, cable.shield, frequency);
}

std::vector<Complex> impedance_of(size_t conductor, const Cable& cable, std::span<const double> frequencies) {
  std::vector<Complex> values;
  for (const double frequency : frequencies) values.push_back(impedance_of(conductor, cable, frequency));
  return values;
}

bool shapes_conductor(const Input& input, size_t conductor, const Cable& cable) {
  if (!input.has(kShapesConductor)) return false;
  if (input.part == Part::cable) return true;
  if (conductor == kTube) return input.part == Part::shield;
  return input.part == Part::wire && input.wire == static_cast<int>(conductor) % cable.wire_count();
}

double largest_magnitude(const Values& values) {
  return std::abs(std::ranges::max(values, {}, [](double x) { return std::abs(x); }));
}

class ConformalTable final : public SectionExpansion {
 public:
  ConformalTable(const Cable& nominal, std::span<const InputRange> ranges) : nominal_(nominal) {
    for (size_t conductor = 0; conductor < kConductors; ++conductor) {
      std::vector<const Input*> variables;
      std::vector<SparsePolynomial::Axis> axes;
      for (InputRange range : ranges) {
        if (!shapes_conductor(*range.input, conductor, nominal)) continue;
        // No polynomial can follow the resistance of a vanishing conductor, so the range stops short of zero.
        if (range.input->low > 0) range.low = std::max(range.low, range.centre / 10);
        variables.push_back(range.input);
        axes.push_back({range.low, range.high, range.centre, range.centre, range.high - range.low});
        ranges_.push_back(range);
      }
      tables_.emplace_back(nominal, variables, axes);
    }
  }

  bool build(const SectionOptions& options, const std::vector<double>& frequencies, double tolerance,
             const ForEach& for_each) {
    Impedances impedances;
    if (!tabulate({kTube}, frequencies, tolerance, for_each, impedances)) return false;
    const Impedances of_tube = impedances;
    // The wires share one basis, so that equal wires cancel exactly.
    if (!tabulate({0, 1}, frequencies, tolerance, for_each, impedances)) return false;
    set_basis(options, frequencies, {impedances, of_tube, impedances});
    return agrees_with_functions(frequencies, impedances);
  }

  [[nodiscard]] bool covers(const Cable& cable) const override {
    return std::ranges::all_of(ranges_, [&](const InputRange& range) { return range.holds(cable); });
  }

  void find_coefficients(std::span<const Cable> cables, std::vector<Tile>& scratch,
                         std::span<Tile> coefficients) const override {
    const auto [first, second, tube] = look_up(cables, scratch);
    for (size_t i = 0; i < cables.size(); ++i) {
      const ClosedForms forms = closed_forms(cables[i]);
      const auto undispersed = parts_of(forms.capacitances.undispersed);
      const auto lossy = parts_of(forms.capacitances.lossy);
      const auto inductance = parts_of(forms.inductance);
      const auto on_shield = parts_of(forms.shield_crowding);
      for (size_t part = 0; part < kModalEntries; ++part) {
        Tile* next = &coefficients[start_of(part)];
        for (const double value : {undispersed[part], lossy[part], inductance[part]}) (*next++)[i] = value;
        for (const Tile& weight : tube) (*next++)[i] = weight[i] * on_shield[part];
        if (part == kMutual) continue;
        const double of_first = forms.wire_crowding[0] / 2;
        const double of_second = (part == 0 ? 1 : -1) * forms.wire_crowding[1] / 2;
        for (size_t k = 0; k < first.size(); ++k)
          (*next++)[i] = of_first * first[k][i] + of_second * second[k][i];
      }
    }
  }

 private:
  bool tabulate(std::initializer_list<size_t> conductors, const std::vector<double>& frequencies,
                double tolerance, const ForEach& for_each, Impedances& impedances) {
    const ImpedanceTrend trend(frequencies, tolerance, [&](double f) {
      // At 1 Hz a foil's reactance is round-off error beside its resistance, so it is scaled by |Z|.
      const Complex nominal = impedance_of(*conductors.begin(), nominal_, f);
      return Complex(nominal.real(), std::abs(nominal));
    });
    std::vector<Values> rows;
    for (const size_t conductor : conductors) {
      const auto relative_impedance = [&](const Cable& cable) {
        return std::optional(trend.relative(impedance_of(conductor, cable, trend.nodes())));
      };
      CablePolynomial& table = tables_[conductor];
      if (!table.refine(relative_impedance, largest_magnitude, tolerance, kMaxEvaluations, for_each))
        return false;
      std::ranges::copy(table.polynomial().surpluses(), std::back_inserter(rows));
    }
    const std::vector<Values> basis = spanning_basis(rows, 10 * tolerance);
    for (const size_t conductor : conductors) {
      tables_[conductor].set_outputs([&](const Values& values) { return components(basis, values); });
    }
    for (const Values& shape : basis) impedances.push_back(trend.restore(shape));
    return true;
  }

  /// Returns each conductor's weights on its basis, held in `scratch`.
  std::array<std::span<Tile>, kConductors> look_up(std::span<const Cable> cables,
                                                   std::vector<Tile>& scratch) const {
    size_t needed = 0;
    for (const CablePolynomial& table : tables_) needed += table.output_count() + table.scratch_size();
    if (scratch.size() < needed) scratch.resize(needed);
    std::array<std::span<Tile>, kConductors> weights;
    std::span<Tile> free = scratch;
    for (size_t conductor = 0; conductor < kConductors; ++conductor) {
      weights[conductor] = free.first(tables_[conductor].output_count());
      free = free.subspan(weights[conductor].size());
      tables_[conductor].evaluate(cables, free, weights[conductor]);
    }
    return weights;
  }

  /// Returns the corners of each conductor's ranges, and then points spread evenly between them.
  [[nodiscard]] std::array<Cable, kTileSize> check_cables() const {
    constexpr size_t kCorners = 16;
    constexpr std::array<double, 4> kPrimes{2, 3, 5, 7};
    std::array<Cable, kTileSize> cables;
    cables.fill(nominal_);
    for (size_t i = 0; i < kTileSize; ++i) {
      for (size_t r = 0; r < ranges_.size(); ++r) {
        const double share = i < kCorners ? static_cast<double>((i >> (r % 4)) & 1)
                                          : std::fmod(static_cast<double>(i) * std::sqrt(kPrimes[r % 4]), 1);
        ranges_[r].input->set(cables[i], std::lerp(ranges_[r].low, ranges_[r].high, share));
      }
    }
    return cables;
  }

  [[nodiscard]] bool agrees_with_functions(std::span<const double> frequencies,
                                           const Impedances& impedances) const {
    constexpr size_t kFrequenciesPerCable = 16;
    const size_t stride = (frequencies.size() + kFrequenciesPerCable - 1) / kFrequenciesPerCable;
    const std::array<Cable, kTileSize> cables = check_cables();
    std::vector<Tile> scratch;
    const auto weights = look_up(cables, scratch);
    for (size_t conductor = 0; conductor < kConductors; ++conductor) {
      const size_t first_function = conductor == kTube ? 0 : weights[kTube].size();
      for (size_t i = 0; i < kTileSize; ++i) {
        for (size_t f = i % stride; f < frequencies.size(); f += stride) {
          Complex tabulated = 0;
          for (size_t k = 0; k < weights[conductor].size(); ++k) {
            tabulated += weights[conductor][k][i] * impedances[first_function + k][f];
          }
          const Complex exact = impedance_of(conductor, cables[i], frequencies[f]);
          if (!(std::abs(tabulated / exact - 1.0) <= kCheckTolerance)) return false;
        }
      }
    }
    return true;
  }

  Cable nominal_;
  std::vector<InputRange> ranges_;
  std::vector<CablePolynomial> tables_;
};

}  // namespace

std::unique_ptr<SectionExpansion> tabulate_closed_forms(const Cable& nominal,
                                                        std::span<const InputRange> ranges,
                                                        const SectionOptions& options,
                                                        const std::vector<double>& frequencies,
                                                        const ForEach& for_each) {
  for (const double tolerance : {kCheckTolerance / 10, kCheckTolerance / 300}) {
    auto table = std::make_unique<ConformalTable>(nominal, ranges);
    if (table->build(options, frequencies, tolerance, for_each)) return table;
  }
  return nullptr;
}

}  // namespace twinyield
