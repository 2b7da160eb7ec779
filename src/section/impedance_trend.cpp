#include "section/impedance_trend.h"

#include <algorithm>

namespace twinyield {

ImpedanceTrend::ImpedanceTrend(std::vector<double> frequencies, double tolerance,
                               std::function<Complex(double)> reference)
    : grid_(std::move(frequencies), tolerance), reference_(std::move(reference)) {
  std::ranges::transform(grid_.nodes(), std::back_inserter(at_nodes_), reference_);
  std::ranges::transform(grid_.frequencies(), std::back_inserter(at_frequencies_), reference_);
}

ImpedanceTrend ImpedanceTrend::at(std::span<const double> frequencies) const {
  ImpedanceTrend other = *this;
  other.grid_ = grid_.at({frequencies.begin(), frequencies.end()});
  other.at_frequencies_.resize(frequencies.size());
  std::ranges::transform(frequencies, other.at_frequencies_.begin(), reference_);
  return other;
}

std::vector<double> ImpedanceTrend::relative(std::span<const Complex> impedance) const {
  std::vector<double> numbers;
  for (size_t i = 0; i < impedance.size(); ++i) {
    numbers.insert(numbers.end(),
                   {impedance[i].real() / at_nodes_[i].real(), impedance[i].imag() / at_nodes_[i].imag()});
  }
  return numbers;
}

std::vector<Complex> ImpedanceTrend::restore(std::span<const double> relative) const {
  std::vector<Complex> pairs;
  for (size_t i = 0; i < relative.size(); i += 2) pairs.emplace_back(relative[i], relative[i + 1]);
  std::vector<Complex> impedance = grid_.interpolate(pairs);
  for (size_t f = 0; f < impedance.size(); ++f) {
    impedance[f] = {impedance[f].real() * at_frequencies_[f].real(),
                    impedance[f].imag() * at_frequencies_[f].imag()};
  }
  return impedance;
}

}  // namespace twinyield
