// Real and complex arithmetic on SIMD lanes, so that a kernel reads like its formula.
// Highway includes this file once for each instruction set, hence the toggling guard.
#if defined(TWINYIELD_MATH_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TWINYIELD_MATH_LANES_INL_H
#undef TWINYIELD_MATH_LANES_INL_H
#else
#define TWINYIELD_MATH_LANES_INL_H
#endif

#include <hwy/highway.h>

#include "math/tile.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::ScalableTag<double> kDoubles;
inline constexpr hn::ScalableTag<uint64_t> kBits;
inline constexpr size_t kLanes = hn::MaxLanes(kDoubles);
using Real = hn::Vec<hn::ScalableTag<double>>;

HWY_INLINE Real all(double value) { return hn::Set(kDoubles, value); }
HWY_INLINE Real load(const Tile& tile, size_t at) { return hn::Load(kDoubles, tile.data() + at); }
HWY_INLINE void store(Real value, Tile& tile, size_t at) { hn::Store(value, kDoubles, tile.data() + at); }

struct Cx {
  Real re;
  Real im;
};

HWY_INLINE Cx all(Complex value) { return {all(value.real()), all(value.imag())}; }
HWY_INLINE Cx load(const ComplexTile& tile, size_t at) { return {load(tile.re, at), load(tile.im, at)}; }
HWY_INLINE void store(Cx value, ComplexTile& tile, size_t at) {
  store(value.re, tile.re, at);
  store(value.im, tile.im, at);
}

HWY_INLINE Cx operator+(Cx a, Cx b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Cx operator-(Cx a, Cx b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Cx operator-(Cx a) { return {hn::Neg(a.re), hn::Neg(a.im)}; }
HWY_INLINE Cx operator*(Real a, Cx b) { return {a * b.re, a * b.im}; }
HWY_INLINE Cx operator*(Cx a, Cx b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}

/// a b + c
HWY_INLINE Cx mul_add(Real a, Cx b, Cx c) { return {hn::MulAdd(a, b.re, c.re), hn::MulAdd(a, b.im, c.im)}; }
HWY_INLINE Cx mul_add(Cx a, Cx b, Cx c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}
/// c - a b
HWY_INLINE Cx neg_mul_add(Cx a, Cx b, Cx c) {
  return {hn::MulAdd(a.im, b.im, hn::NegMulAdd(a.re, b.re, c.re)),
          hn::NegMulAdd(a.im, b.re, hn::NegMulAdd(a.re, b.im, c.im))};
}

HWY_INLINE Cx conj(Cx a) { return {a.re, hn::Neg(a.im)}; }
HWY_INLINE Real norm(Cx a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }
/// `numerator` / a
HWY_INLINE Cx divide(Real numerator, Cx a) { return (numerator / norm(a)) * conj(a); }
HWY_INLINE Cx inverse(Cx a) { return divide(all(1), a); }

HWY_INLINE Cx select(hn::Mask<hn::ScalableTag<double>> condition, Cx yes, Cx no) {
  return {hn::IfThenElse(condition, yes.re, no.re), hn::IfThenElse(condition, yes.im, no.im)};
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
