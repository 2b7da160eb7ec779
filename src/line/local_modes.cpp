#include "line/local_modes.h"

#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/local_modes.cpp"
#include <hwy/foreach_target.h>

#include "line/matrix-inl.h"
#include "simd/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {
namespace {

/// Returns the principal square root of a matrix whose eigenvalues lie in the right half plane. The formula
/// follows from the Cayley-Hamilton theorem (Levinger 1980, Math. Mag. 53, 222).
HWY_INLINE Matrix square_root(const Matrix& x) {
  const Cx of_determinant = sqrt(neg_mul_add(x.dc, x.cd, x.dd * x.cc)).value;
  const Root trace = sqrt(mul_add(all(2), of_determinant, x.dd + x.cc));
  return (trace.inverse_norm * conj(trace.value)) *
         Matrix{x.dd + of_determinant, x.dc, x.cd, x.cc + of_determinant};
}

HWY_INLINE void store_junction(const Matrix& reflection, const Matrix& through, TwoPortTile& junction,
                               size_t at) {
  store(reflection, junction.near, at);
  store(all(-1) * reflection, junction.far, at);
  store(through, junction.through, at);
  store(all(0), junction.through_nepers, at);
}

/// Returns the characteristic impedance, (Z Y)^(-1/2) Z. Z Y must be near enough to 1 for its root.
HWY_INLINE Matrix impedance_of(const Matrix& z, const Matrix& y) {
  return symmetric(inverse(square_root(z * y)) * z);
}

}  // namespace

void find_local_modes(std::span<const PerMetreTile> terms, std::span<const std::vector<double>> at_nodes,
                      double port_impedance, size_t lanes, std::span<LocalModesTile> modes,
                      TwoPortTile& entry) {
  for (size_t at = 0; at < lanes; at += kLanes) {
    // Z and Y are taken relative to the reference's impedance, and to its differential mode's gamma.
    const Matrix middle_z = load(terms[0].z, at);
    const Matrix middle_y = load(terms[0].y, at);
    const Cx gamma = middle_y.dd * sqrt(middle_z.dd * inverse(middle_y.dd)).value;
    const Matrix reference = square_root(impedance_of(inverse(gamma) * middle_z, inverse(gamma) * middle_y));
    const Matrix inverse_reference = inverse(reference);
    const Matrix for_z = inverse(gamma) * inverse_reference;
    const Matrix for_y = inverse(gamma) * reference;

    const Matrix over_port = all(1 / std::sqrt(port_impedance)) * reference;
    const Matrix share = inverse(over_port * over_port + identity());
    store_junction(identity() - all(2) * share, all(2) * (over_port * share), entry, at);

    for (size_t node = 0; node < terms.size(); ++node) {
      Matrix z = load(terms[node].z, at);
      Matrix y = load(terms[node].y, at);
      Matrix earlier_propagation = all(0) * identity();
      Matrix earlier_reflection = earlier_propagation;
      for (size_t k = 0; k < node; ++k) {
        if (at_nodes[k][node] == 0) continue;
        const Real weight = all(at_nodes[k][node]);
        z = z + weight * load(terms[k].z, at);
        y = y + weight * load(terms[k].y, at);
        earlier_propagation = earlier_propagation + weight * load(modes[k].propagation, at);
        earlier_reflection = earlier_reflection + weight * load(modes[k].reflection, at);
      }
      z = symmetric(for_z * z * inverse_reference);
      y = symmetric(for_y * y * reference);
      const Matrix impedance = impedance_of(z, y);
      const Matrix root = square_root(impedance);
      store(gamma * (root * y * root) - earlier_propagation, modes[node].propagation, at);
      store((impedance - identity()) * inverse(impedance + identity()) - earlier_reflection,
            modes[node].reflection, at);
    }
  }
}

void find_junction(std::span<const LocalModesTile> modes, std::span<const double> weights, size_t lanes,
                   TwoPortTile& junction) {
  for (size_t at = 0; at < lanes; at += kLanes) {
    Matrix rho = all(0) * identity();
    for (size_t k = 0; k < modes.size(); ++k) rho = rho + all(weights[k]) * load(modes[k].reflection, at);
    store_junction(rho, square_root(identity() - rho * rho), junction, at);
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(find_local_modes);
HWY_EXPORT(find_junction);

void find_local_modes(std::span<const PerMetreTile> terms, std::span<const std::vector<double>> at_nodes,
                      double port_impedance, size_t lanes, std::span<LocalModesTile> modes,
                      TwoPortTile& entry) {
  HWY_DYNAMIC_DISPATCH(find_local_modes)(terms, at_nodes, port_impedance, lanes, modes, entry);
}

void find_junction(std::span<const LocalModesTile> modes, std::span<const double> weights, size_t lanes,
                   TwoPortTile& junction) {
  HWY_DYNAMIC_DISPATCH(find_junction)(modes, weights, lanes, junction);
}

}  // namespace twinyield
#endif
