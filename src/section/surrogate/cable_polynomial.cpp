#include "section/surrogate/cable_polynomial.h"

#include "section/surrogate/tile_algebra.h"

namespace twinyield {

CablePolynomial::CablePolynomial(const Cable& base, std::vector<const Input*> variables,
                                 std::vector<SparsePolynomial::Axis> axes)
    : base_(base), variables_(std::move(variables)), polynomial_(std::move(axes)) {}

bool CablePolynomial::refine(const Function& function, const SparsePolynomial::Importance& importance,
                             double tolerance, size_t max_evaluations, const ForEach& for_each) {
  const auto at_point = [&](std::span<const double> point) {
    Cable cable = base_;
    for (size_t i = 0; i < point.size(); ++i) variables_[i]->set(cable, point[i]);
    return function(cable);
  };
  return polynomial_.refine(at_point, importance, tolerance, max_evaluations, for_each);
}

void CablePolynomial::set_outputs(const std::function<Values(const Values&)>& linear_map) {
  // The sum over the terms reuses the kernel for complex weights, so the real outputs are packed in pairs.
  // They are not phasors.
  const std::vector<Values>& surpluses = polynomial_.surpluses();
  for (size_t term = 0; term < surpluses.size(); ++term) {
    Values outputs = linear_map(surpluses[term]);
    output_count_ = outputs.size();
    const size_t pairs = (output_count_ + 1) / 2;
    outputs.resize(2 * pairs);
    weights_.resize(pairs * surpluses.size());
    for (size_t pair = 0; pair < pairs; ++pair) {
      weights_[pair * surpluses.size() + term] = {outputs[2 * pair], outputs[2 * pair + 1]};
    }
  }
}

void CablePolynomial::evaluate(std::span<const Cable> cables, std::span<Tile> scratch,
                               std::span<Tile> outputs) const {
  const std::span<Tile> coordinates = scratch.first(variables_.size());
  const std::span<Tile> basis = scratch.subspan(variables_.size(), polynomial_.surpluses().size());
  for (size_t v = 0; v < variables_.size(); ++v) {
    for (size_t i = 0; i < cables.size(); ++i) coordinates[v][i] = variables_[v]->get(cables[i]);
  }
  polynomial_.evaluate_basis(coordinates, basis);
  ComplexTile pair;
  for (size_t output = 0; output < output_count_; output += 2) {
    sum_weighted({basis.data(), &weights_[output / 2 * basis.size()], basis.size()}, pair);
    outputs[output] = pair.re;
    if (output + 1 < output_count_) outputs[output + 1] = pair.im;
  }
}

}  // namespace twinyield
