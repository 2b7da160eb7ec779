#include "line/exact_line.h"

#include "math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/exact_line.cpp"
#include <hwy/foreach_target.h>

#include "line/matrix-inl.h"
#include "math/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {
namespace {

// The work is cut into short passes over the tile. Each hides the latency of its roots and divisions
// behind the other vectors of the tile, which one long loop cannot.

/// N = (n, n_dc; n_cd, -n), and what follows from it. Mode 0 has gamma^2 = h + q and mode 1 has h - q.
struct Modes {
  ComplexTile h, n, n_dc, n_cd;
  ComplexTile q;
  std::array<ComplexTile, 2> gamma;
};

/// Beyond these losses the chain matrix overflows, or the more damped mode drowns in its rounding.
constexpr double kMostNepersForChain = 100;
constexpr double kMostUnequalNepersForChain = 8;

HWY_INLINE Real rough_size(Cx a) { return hn::Abs(a.re) + hn::Abs(a.im); }

void split_product(const PerMetreTile& line, Modes& modes) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Matrix x = load(line.z, at) * load(line.y, at);
    const Cx h = all(0.5) * (x.dd + x.cc);
    const Cx n = all(0.5) * (x.dd - x.cc);
    const Cx q_squared = mul_add(n, n, x.dc * x.cd);
    // Moving q off zero changes nothing that a double can hold, and keeps the divided differences finite.
    const Real least = hn::MulAdd(all(1e-11), norm(n), all(1e-32) * norm(h));
    store(select(rough_size(q_squared) < least, {least, all(0)}, q_squared), modes.q, at);
    store(h, modes.h, at);
    store(n, modes.n, at);
    store(x.dc, modes.n_dc, at);
    store(x.cd, modes.n_cd, at);
  }
}

void find_propagation_constants(Modes& modes) {
  for (size_t at = 0; at < kTileSize; at += kLanes) store(sqrt(load(modes.q, at)), modes.q, at);
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Cx minus_h = -load(modes.h, at);
    const Cx q = load(modes.q, at);
    // j sqrt(-gamma^2) keeps a lossless line off the branch cut.
    const Cx first = sqrt(minus_h - q);
    const Cx second = sqrt(minus_h + q);
    store({hn::Neg(first.im), first.re}, modes.gamma[0], at);
    store({hn::Neg(second.im), second.re}, modes.gamma[1], at);
  }
}

/// Half of cosh(gamma l), and half of sinh(gamma l)/gamma.
struct Waves {
  ComplexTile cosh, sinh;
};

void propagate(const ComplexTile& gamma, const Tile& length, Waves& waves) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Cx exponent = load(length, at) * load(gamma, at);
    const Hyperbolic loss = hyperbolic(hn::Min(exponent.re, all(kMostNepersForChain)));
    const Cx turn = all(0.5) * unit_phasor(exponent.im);
    store({loss.cosh * turn.re, loss.sinh * turn.im}, waves.cosh, at);
    store(Cx{loss.sinh * turn.re, loss.cosh * turn.im} * inverse(load(gamma, at)), waves.sinh, at);
  }
}

/// f(X), from half its value at each mode and 1/q.
HWY_INLINE Matrix function_of_product(const Modes& modes, size_t at, Cx first, Cx second, Cx inverse_q) {
  const Cx f1 = (first - second) * inverse_q;
  const Cx split = f1 * load(modes.n, at);
  return {first + second + split, f1 * load(modes.n_dc, at), f1 * load(modes.n_cd, at),
          first + second - split};
}

/// From the chain matrix (A, B; C, A^T): with M = A + A^T + B + C, S21 = 2/M and S11 = (A - A^T + B - C)/M.
/// M, B and C are symmetric, which makes this a third of the work of `solve_by_reflections`.
void solve_by_chain_matrix(const PerMetreTile& line, const Modes& modes, const std::array<Waves, 2>& waves,
                           double port_impedance, ScatteringTile& s) {
  ComplexTile skew_part;
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Cx inverse_q = inverse(load(modes.q, at));
    const Matrix a =
        function_of_product(modes, at, load(waves[0].cosh, at), load(waves[1].cosh, at), inverse_q);
    const Matrix sinh =
        function_of_product(modes, at, load(waves[0].sinh, at), load(waves[1].sinh, at), inverse_q);
    const Matrix b = all(0.5 / port_impedance) * symmetric(sinh * load(line.z, at));
    const Matrix c = all(0.5 * port_impedance) * symmetric(load(line.y, at) * sinh);
    const Cx a_across = all(0.5) * (a.dc + a.cd);
    store(Matrix{a.dd, a_across, a_across, a.cc} + b + c, s.through, at);
    store(b - c, s.reflected, at);
    store(a.dc - a_across, skew_part, at);
  }
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Matrix through = symmetric(inverse(load(s.through, at)));
    Matrix mismatch = load(s.reflected, at);
    mismatch.dc = mismatch.dc + load(skew_part, at);
    mismatch.cd = mismatch.cd - load(skew_part, at);
    store(through, s.through, at);
    store(mismatch * through, s.reflected, at);
    store(all(0), s.through_nepers, at);
  }
}

/// f(X), from its value at each mode, without cancellation however unequal those are.
HWY_INLINE Matrix function_by_modes(const Modes& modes, size_t at, Cx first, Cx second) {
  const Cx n = load(modes.n, at);
  const Cx root = load(modes.q, at);
  const auto first_is_common = hn::MulAdd(root.re, n.re, root.im * n.im) < all(0);
  const Cx q = select(first_is_common, -root, root);
  const Cx differential = select(first_is_common, second, first);
  const Cx common = select(first_is_common, first, second);
  const Cx f1 = (differential - common) * divide(all(0.5), q);
  const Cx mixing = f1 * load(modes.n_dc, at) * load(modes.n_cd, at) * inverse(q + n);
  return {differential - mixing, f1 * load(modes.n_dc, at), f1 * load(modes.n_cd, at), common + mixing};
}

/// From the decaying waves P = exp(-Gamma l) and the reflection rho at each end. Nothing grows with the
/// length.
void solve_by_reflections(const PerMetreTile& line, const Modes& modes, const Tile& length,
                          double port_impedance, size_t at, ScatteringTile& s) {
  constexpr double kFaintestNepers = 150;  // Far below any stored loss, and its square is still a double.
  const Cx gamma0 = load(modes.gamma[0], at);
  const Cx gamma1 = load(modes.gamma[1], at);
  const Real l = load(length, at);
  const Real nepers = l * hn::Min(gamma0.re, gamma1.re);
  const Real faintest = all(kFaintestNepers);
  const Cx wave0 = exp_minus({hn::Min(l * gamma0.re - nepers, faintest), l * gamma0.im});
  const Cx wave1 = exp_minus({hn::Min(l * gamma1.re - nepers, faintest), l * gamma1.im});
  const Matrix scaled_p = function_by_modes(modes, at, wave0, wave1);
  const Matrix p = exp_minus({hn::Min(nepers, faintest), all(0)}).re * scaled_p;

  const Matrix one = identity();
  const Matrix impedance =
      all(1 / port_impedance) *
      (function_by_modes(modes, at, inverse(gamma0), inverse(gamma1)) * load(line.z, at));
  const Matrix rho = (impedance - one) * inverse(impedance + one);
  const Matrix echo = rho * p;
  const Matrix inside = inverse(one - echo * echo) * (one + rho);
  store((one - rho) * scaled_p * inside, s.through, at);
  store(rho - (one - rho) * p * echo * inside, s.reflected, at);
  store(nepers, s.through_nepers, at);
}

}  // namespace

void solve_exact_line(const PerMetreTile& line, const Tile& length, double port_impedance,
                      ScatteringTile& s) {
  Modes modes;
  split_product(line, modes);
  find_propagation_constants(modes);
  std::array<Waves, 2> waves;
  propagate(modes.gamma[0], length, waves[0]);
  propagate(modes.gamma[1], length, waves[1]);
  solve_by_chain_matrix(line, modes, waves, port_impedance, s);

  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Real first = load(length, at) * load(modes.gamma[0].re, at);
    const Real second = load(length, at) * load(modes.gamma[1].re, at);
    const auto too_lossy = hn::Or(hn::Max(first, second) > all(kMostNepersForChain),
                                  hn::Abs(first - second) > all(kMostUnequalNepersForChain));
    if (!hn::AllFalse(kDoubles, too_lossy)) solve_by_reflections(line, modes, length, port_impedance, at, s);
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(solve_exact_line);

void solve_exact_line(const PerMetreTile& line, const Tile& length, double port_impedance,
                      ScatteringTile& s) {
  HWY_DYNAMIC_DISPATCH(solve_exact_line)(line, length, port_impedance, s);
}

}  // namespace twinyield
#endif
