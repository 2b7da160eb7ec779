#include "line/quick_line.h"

#include <algorithm>
#include <cmath>

#include "line/losses.h"
#include "math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/quick_line.cpp"
#include <hwy/foreach_target.h>

#include "line/link-inl.h"
#include "math/single-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {
namespace {

using Block = MatrixOf<Single>;
constexpr size_t kVectors = kTileSize / kSingleLanes;

/// What the stages hand on, for one vector of cables. ZY = h + N, where N = (n, n_dc; n_cd, -n).
struct Point {
  Modal<SingleCx> z, y;
  SingleCx shift;  ///< h, plus the square of the nominal phase.
  SingleCx n, n_dc, n_cd;
  SingleCx d_squared, inverse_g;
  SingleCx turn;         ///< exp(j Im g)
  Single nepers, decay;  ///< Re g, and exp(-2 Re g) - 1.
  SingleCx cosh_d, sinh_d_over_d;
  Single imbalance;  ///< The power of the terms that a conversion is a difference of. Infinite if in doubt.
  Block mismatch;
  Modal<SingleCx> through;  ///< Its inverse, until `invert`.
};
using Points = std::array<Point, kVectors>;

HWY_INLINE Single load(const SingleTile& tile, size_t vector) {
  return hn::Load(kFloats, tile.data() + vector * kSingleLanes);
}
HWY_INLINE Block whole(const Modal<SingleCx>& m) { return {m.dd, m.dc, m.dc, m.cc}; }

/// Leaves the three sums in the entries of z, as they come.
HWY_INLINE void sum_rest(const QuickRest& rest, const QuickFrequency& at, Points& points) {
  constexpr size_t kAtOnce = 4;
  size_t first = 0;
  for (int part = 0; part < kModalEntries; ++part) {
    const size_t end = first + rest.counts[part];
    for (size_t group = 0; group < kVectors; group += kAtOnce) {
      std::array<SingleCx, kAtOnce> sums;
      sums.fill(single(Complex{}));
      for (size_t k = first; k < end; ++k) {
        const SingleCx weight = single(at.rest_weights[k]);
        for (size_t v = 0; v < kAtOnce; ++v)
          sums[v] = mul_add(load(rest.terms[k], group + v), weight, sums[v]);
      }
      for (size_t v = 0; v < kAtOnce; ++v) points[group + v].z[part] = sums[v];
    }
    first = end;
  }
}

HWY_INLINE void form_product(const QuickCables& cables, const QuickFrequency& at, size_t v, Point& p) {
  const Single omega = single(at.omega);
  const SingleCx lossy = single(at.lossy);
  const Modal<SingleCx> rest{p.z[0] - p.z[1], p.z[0] + p.z[1], p.z[2]};
  for (int entry = 0; entry < kModalEntries; ++entry) {
    const SingleCx leak = load(cables.lossy_capacitance[entry], v) * lossy;
    p.y[entry] = {leak.re, hn::MulAdd(omega, load(cables.capacitance[entry], v), leak.im)};
    p.z[entry] = {rest[entry].re, hn::MulAdd(omega, load(cables.inductance[entry], v), rest[entry].im)};
  }
  const Single minus_omega_squared = single(-at.omega * at.omega);
  const SingleCx j_omega_lossy =
      single(std::complex<float>(-at.omega * at.lossy.imag(), at.omega * at.lossy.real()));
  const auto lossless = [&](size_t entry) HWY_ATTR {
    const SingleCx leak = load(cables.lossy_product[entry], v) * j_omega_lossy;
    return SingleCx{hn::MulAdd(minus_omega_squared, load(cables.product[entry], v), leak.re), leak.im};
  };
  const SingleCx dd = rest.dd * p.y.dd;
  const SingleCx cc = rest.cc * p.y.cc;
  p.shift = mul_add(single(0.5), dd + cc, mul_add(rest.dc, p.y.dc, lossless(0)));
  p.n = mul_add(single(0.5), dd - cc, lossless(1));
  p.n_dc = mul_add(rest.dd, p.y.dc, mul_add(rest.dc, p.y.cc, lossless(2)));
  p.n_cd = mul_add(rest.dc, p.y.dd, mul_add(rest.cc, p.y.dc, lossless(3)));
}

/// g^2 + d^2 = h and 2 g d = q, where q^2 = n^2 + n_dc n_cd.
HWY_INLINE void split_modes(const QuickFrequency& at, Point& p) {
  // The series of d^2 in r holds while the modes' speeds are within an eighth of each other.
  constexpr double kMostRatio = 4e-3;
  const SingleCx h{p.shift.re - single(at.phase * at.phase), p.shift.im};
  const Single inverse_norm = single(1.0) / norm(h);
  const SingleCx inverse_h = inverse_norm * conj(h);
  const SingleCx rough = single(0.25) * (mul_add(p.n, p.n, p.n_dc * p.n_cd) * inverse_h);
  const SingleCx r = rough * inverse_h;
  p.d_squared = mul_add(rough * r, SingleCx{hn::MulAdd(single(2.0), r.re, single(1.0)), r.im + r.im}, rough);
  const Single terms = hn::MulAdd(single(0.25), norm(p.n_dc) + norm(p.n_cd), norm(p.z.dc) + norm(p.y.dc));
  const auto holds = hn::And(hn::And(norm(r) < single(kMostRatio * kMostRatio), h.re < single(0.0)),
                             norm(p.d_squared) < single(static_cast<float>(1 << 4 * at.doublings)));
  p.imbalance =
      hn::IfThenElse(holds, terms * single(1 / std::max(at.phase * at.phase, 1.0F)), single(INFINITY));
}

/// g = j (t + j u), the root of -(phase^2 - away), in such a way that t less the phase keeps its digits.
HWY_INLINE void find_mean_mode(const QuickFrequency& at, Point& p) {
  const SingleCx away = p.shift - p.d_squared;
  const SingleCx square{single(at.phase * at.phase) - away.re, hn::Neg(away.im)};
  const Single modulus = hn::Sqrt(norm(square));
  const Single t = hn::Sqrt(single(0.5) * (modulus + square.re));
  p.nepers = single(0.5) * away.im / t;
  const Single ahead = hn::MulSub(p.nepers, p.nepers, away.re) / (t + single(at.phase));
  p.inverse_g = (single(1.0) / modulus) * SingleCx{p.nepers, hn::Neg(t)};
  p.turn.re = ahead + single(at.phase_in_turn);
  p.imbalance = hn::IfThenElse(hn::Abs(ahead) < single(at.widest_shift), p.imbalance, single(INFINITY));
}

template <int First, int Last>
HWY_INLINE SingleCx series(SingleCx x) {
  const Single own = single(inverse_factorial(First));
  if constexpr (First + 2 == Last) {
    return {hn::MulAdd(x.re, single(inverse_factorial(Last)), own), x.im * single(inverse_factorial(Last))};
  } else {
    const SingleCx rest = series<First + 2, Last>(x);
    return {hn::NegMulAdd(x.im, rest.im, hn::MulAdd(x.re, rest.re, own)),
            hn::MulAdd(x.im, rest.re, x.re * rest.im)};
  }
}

HWY_INLINE void propagate(const QuickFrequency& at, Point& p) {
  constexpr double kFaintest = 80;
  p.turn = unit_phasor_or_negative(p.turn.re);
  p.decay = decay(hn::Min(p.nepers + p.nepers, single(kFaintest)));
  const SingleCx x = single(1.0F / static_cast<float>(1 << 2 * at.doublings)) * p.d_squared;
  p.cosh_d = x * series<2, 10>(x);
  p.sinh_d_over_d = series<1, 9>(x);
}

/// While it is doubled, cosh d is held less 1, which keeps its digits.
HWY_INLINE void double_split(Point& p) {
  p.sinh_d_over_d = mul_add(p.sinh_d_over_d, p.cosh_d, p.sinh_d_over_d);
  p.cosh_d = (p.cosh_d + p.cosh_d) * SingleCx{p.cosh_d.re + single(2.0), p.cosh_d.im};
}

/// cosh sqrt(ZY) = c0 + c1 N and sinh sqrt(ZY) / 2 sqrt(ZY) = s0 + s1 N, both times exp(-Re g).
struct Functions {
  SingleCx c0, c1, s0, s1;
};

HWY_INLINE Functions functions_of(const QuickFrequency& at, Point& p) {
  // Beyond this, the more damped mode drowns in the other's rounding.
  constexpr double kMostCoshSquared = 4;
  const SingleCx cosh_d{p.cosh_d.re + single(1.0), p.cosh_d.im};
  p.imbalance = hn::IfThenElse(norm(cosh_d) < single(kMostCoshSquared), p.imbalance, single(INFINITY));
  const Single half_sinh = single(-0.25) * p.decay;
  const Single half_cosh = single(0.5) - half_sinh;
  const SingleCx cosh_g{half_cosh * p.turn.re, half_sinh * p.turn.im};
  const SingleCx sinh_g_over_g = SingleCx{half_sinh * p.turn.re, half_cosh * p.turn.im} * p.inverse_g;
  const SingleCx even = sinh_g_over_g * cosh_d;
  const SingleCx product_of_modes =
      mul_add(single(-2.0), p.d_squared, SingleCx{p.shift.re - single(at.phase * at.phase), p.shift.im});
  const SingleCx twice_s1 = (cosh_g * p.sinh_d_over_d - even) * inverse(product_of_modes);
  return {(cosh_g + cosh_g) * cosh_d, sinh_g_over_g * p.sinh_d_over_d,
          neg_mul_add(p.d_squared, twice_s1, even), single(0.5) * twice_s1};
}

HWY_INLINE Block function_of(SingleCx f0, SingleCx f1, const Point& p) {
  const SingleCx split = f1 * p.n;
  return {f0 + split, f1 * p.n_dc, f1 * p.n_cd, f0 - split};
}

HWY_INLINE void scatter(const Functions& f, Point& p) {
  const Block sinh = function_of(f.s0, f.s1, p);
  const auto [sum, mismatch] =
      terms_of_chain(function_of(f.c0, f.c1, p), symmetric(sinh * whole(p.z)), symmetric(whole(p.y) * sinh));
  p.mismatch = mismatch;
  p.through = {sum.dd, sum.cc, sum.cd};
}

HWY_INLINE void invert(Point& p) {
  const Block through = inverse(whole(p.through));
  p.through = {through.dd, through.cc, through.cd};
}

/// Only the entries that are used get computed.
HWY_INLINE Waves<Single> waves_of(const Point& p) {
  return {symmetric(p.mismatch * whole(p.through)), whole(p.through)};
}

HWY_INLINE SingleCx wave_of(const Waves<Single>& link, Loss loss) {
  switch (from_end1(loss)) {
    case Loss::near_conversion:
      return link.reflected.cd;
    case Loss::near_conversion_from_common:
      return link.reflected.dc;
    case Loss::far_conversion_from_common:
      return link.through.dc;
    case Loss::insertion:
      return link.through.dd;
    case Loss::reflection:
      return link.reflected.dd;
    case Loss::common_insertion:
      return link.through.cc;
    case Loss::common_reflection:
      return link.reflected.cc;
    default:
      return link.through.cd;
  }
}

/// Of the loss's own wave, and of Sdd21.
template <Loss Which>
HWY_INLINE std::array<Single, 2> powers_of(const Waves<Single>& link) {
  return {norm(wave_of(link, Which)), norm(link.through.dd)};
}

/// Makes `imbalance` infinite wherever this loss is in doubt.
template <Loss Which>
HWY_INLINE void find_loss(const QuickFrequency& at, std::array<Single, 2> powers, Point& p,
                          double* decibels) {
  constexpr double kDecibelsPerNeper = 20 / std::numbers::ln10;
  constexpr bool kRelative = Which == Loss::relative_far_conversion;
  constexpr bool kFar = kRelative || worst_is_largest(Which) || Which == Loss::far_conversion ||
                        Which == Loss::far_conversion_from_common;
  auto [power, through] = powers;
  Single terms = single(1.0);
  if constexpr (is_conversion(Which))
    terms = hn::MulAdd(p.imbalance, kFar ? hn::MulAdd(p.nepers, p.nepers, terms) : terms,
                       single(at.fixture_conversion));
  const Single doubt = single(kFar ? at.doubt * at.fixture_gain : at.doubt);
  auto trusted = power >= doubt * terms;
  if constexpr (kRelative) {
    trusted = hn::And(trusted, through >= doubt);
    power = power / through;
  }
  p.imbalance = hn::IfThenElse(trusted, p.imbalance, single(INFINITY));
  const Single loss = scaled_log(power, -kDecibelsPerNeper / 2,
                                 kFar && !kRelative ? single(kDecibelsPerNeper) * p.nepers : single(0.0));
  HWY_ALIGN std::array<float, kSingleLanes> values;
  hn::Store(hn::Min(loss, single(kLossCap)), kFloats, values.data());
  for (size_t lane = 0; lane < kSingleLanes; lane += kLanes)
    hn::StoreU(hn::PromoteTo(kDoubles, hn::Load(hn::Rebind<float, hn::ScalableTag<double>>(), &values[lane])),
               kDoubles, decibels + lane);
}

template <size_t Which = 0>
HWY_INLINE void find_losses(Loss loss, const QuickFrequency& at, const Waves<Single>* links, Points& points,
                            double* decibels) {
  if constexpr (static_cast<Loss>(Which) != Loss::skew) {
    if (from_end1(loss) != static_cast<Loss>(Which))
      return find_losses<Which + 1>(loss, at, links, points, decibels);
    for (size_t v = 0; v < kVectors; ++v) {
      constexpr auto kLoss = static_cast<Loss>(Which);
      find_loss<kLoss>(at,
                       links != nullptr ? powers_of<kLoss>(links[v]) : powers_of<kLoss>(waves_of(points[v])),
                       points[v], decibels + v * kSingleLanes);
    }
  }
}

HWY_NOINLINE void add_fixtures(const Fixture& near, const Fixture& far, const Points& points,
                               std::array<Waves<Single>, kVectors>& links) {
  for (size_t v = 0; v < kVectors; ++v) {
    const Point& p = points[v];
    const Waves<Single> cable = waves_of(p);
    links[v] =
        between_fixtures(near, cable, cable.reflected, p.decay + single(1.0), far, InAllLanes<Single>());
  }
}

}  // namespace

uint64_t solve_quick_line(const QuickCables& cables, const QuickRest& rest, const QuickFrequency& at,
                          std::span<const Loss> losses, std::span<double* const> decibels) {
  Points points;
  sum_rest(rest, at, points);
  // Short passes let each vector's roots and divisions hide behind those of the others.
  for (size_t v = 0; v < kVectors; ++v) form_product(cables, at, v, points[v]);
  for (Point& p : points) split_modes(at, p);
  for (Point& p : points) find_mean_mode(at, p);
  for (Point& p : points) propagate(at, p);
  for (int i = 0; i < at.doublings; ++i) {
    for (Point& p : points) double_split(p);
  }
  std::array<Functions, kVectors> functions;
  for (size_t v = 0; v < kVectors; ++v) functions[v] = functions_of(at, points[v]);
  for (size_t v = 0; v < kVectors; ++v) scatter(functions[v], points[v]);
  for (Point& p : points) invert(p);

  std::array<Waves<Single>, kVectors> links;
  for (size_t end = 0; end < 2; ++end) {
    const auto from_here = [&](Loss loss) { return driven_end(loss) == end; };
    if (at.fixtures != nullptr && std::ranges::any_of(losses, from_here))
      add_fixtures((*at.fixtures)[end], (*at.fixtures)[1 - end], points, links);
    for (size_t i = 0; i < losses.size(); ++i) {
      if (from_here(losses[i]))
        find_losses(losses[i], at, at.fixtures != nullptr ? links.data() : nullptr, points, decibels[i]);
    }
  }

  uint64_t doubtful = 0;
  for (size_t v = 0; v < kVectors; ++v) {
    const auto in_doubt = hn::Not(points[v].imbalance < single(INFINITY));
    if (hn::AllFalse(kFloats, in_doubt)) continue;
    std::array<uint8_t, 8> bits{};
    hn::StoreMaskBits(kFloats, in_doubt, bits.data());
    doubtful |= (uint64_t{bits[0]} | uint64_t{bits[1]} << 8) << (v * kSingleLanes);
  }
  return doubtful;
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(solve_quick_line);

QuickFrequency::QuickFrequency(double frequency, Complex lossy_weight, double nominal_product,
                               double widest_split, double shift)
    : omega(static_cast<float>(kTwoPi * frequency)),
      lossy(lossy_weight),
      phase(static_cast<float>(kTwoPi * frequency * std::sqrt(nominal_product))),
      phase_in_turn(static_cast<float>(std::remainder(kTwoPi * frequency * std::sqrt(nominal_product), kPi))),
      doublings(static_cast<int>(std::clamp(std::ceil(std::log2(widest_split)), 0.0, 7.0))),
      widest_shift(static_cast<float>(shift)) {
  // The rounding of a wave, over the terms that it comes from and the 0.01 dB that it may be off. It grows
  // with every phase that is held in single precision.
  constexpr double kRounding = 3e-4;
  doubt = static_cast<float>(square(kRounding * (1 + (std::ldexp(1, doublings) + shift) / 8)));
}

bool QuickFrequency::set_fixtures(const std::array<Fixture, 2>& ends) {
  constexpr double kStrongestEcho = 0.5;
  fixtures = &ends;
  double conversion = 0;
  double echo = 0;
  double gain = 1;
  for (const Fixture& end : ends) {
    const auto direct = [](const std::array<Complex, 4>& block) {
      return std::max({std::norm(block[0]), std::norm(block[3]), 1e-20});
    };
    const auto converted = [](const std::array<Complex, 4>& block) {
      return std::max(std::norm(block[1]), std::norm(block[2]));
    };
    conversion += converted(end.outer_reflection) + converted(end.inner_reflection) +
                  converted(end.inward) / direct(end.inward) + converted(end.outward) / direct(end.outward);
    echo =
        std::max(echo, std::sqrt(direct(end.inner_reflection)) + std::sqrt(converted(end.inner_reflection)));
    gain *= std::max(direct(end.inward), direct(end.outward));
  }
  fixture_conversion = static_cast<float>(conversion);
  fixture_gain = static_cast<float>(gain);
  doubt *= static_cast<float>(square(1 + 2 * echo));
  return echo < kStrongestEcho && gain > 1e-8;
}

uint64_t solve_quick_line(const QuickCables& cables, const QuickRest& rest, const QuickFrequency& at,
                          std::span<const Loss> losses, std::span<double* const> decibels) {
  return HWY_DYNAMIC_DISPATCH(solve_quick_line)(cables, rest, at, losses, decibels);
}

}  // namespace twinyield
#endif
