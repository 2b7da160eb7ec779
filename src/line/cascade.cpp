#include "line/cascade.h"

#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/cascade.cpp"
#include <hwy/foreach_target.h>

#include "line/matrix-inl.h"
#include "simd/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {
namespace {

/// Cascades two lines by the Redheffer star product (Redheffer 1962).
HWY_INLINE void join(TwoPortTile& line, const TwoPortTile& more, size_t at) {
  const Matrix facing = load(more.near, at);
  const Matrix behind = load(line.far, at);
  const Matrix build_up = inverse(identity() - behind * facing);
  const Matrix arriving = build_up * load(line.through, at);
  const Matrix onward = load(more.through, at);
  Matrix near_echo = transposed(load(line.through, at)) * (facing * arriving);
  Matrix far_echo = onward * symmetric(build_up * behind) * transposed(onward);
  Real total_nepers = load(line.through_nepers, at) + load(more.through_nepers, at);
  if (!hn::AllTrue(kDoubles, total_nepers == all(0))) {
    near_echo = fading(all(2) * load(line.through_nepers, at)) * near_echo;
    far_echo = fading(all(2) * load(more.through_nepers, at)) * far_echo;
  }
  store(load(line.near, at) + near_echo, line.near, at);
  store(load(more.far, at) + far_echo, line.far, at);

  Matrix passed = onward * arriving;
  const Real power = norm(passed.dd) + norm(passed.cc);
  // The stored transmission leaves out `through_nepers`, so it can grow as well as shrink. Long before it
  // could underflow or overflow, it is rescaled to unit power and the scale moves into `through_nepers`.
  if (!hn::AllFalse(kDoubles, hn::Or(power<all(1e-40), power> all(1e10)))) {
    total_nepers = total_nepers - all(0.5) * log(power);
    passed = inverse_sqrt(power) * passed;
  }
  store(passed, line.through, at);
  store(total_nepers, line.through_nepers, at);
}

}  // namespace

void append(TwoPortTile& line, const TwoPortTile& more, size_t lanes) {
  for (size_t at = 0; at < lanes; at += kLanes) join(line, more, at);
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(append);

TwoPortTile TwoPortTile::empty() {
  TwoPortTile line{};
  line.through.dd.re.fill(1);
  line.through.cc.re.fill(1);
  return line;
}

TwoPortTile TwoPortTile::reversed() const {
  return {far, near, {through.dd, through.cd, through.dc, through.cc}, through_nepers};
}

void append(TwoPortTile& line, const TwoPortTile& more, size_t lanes) {
  HWY_DYNAMIC_DISPATCH(append)(line, more, lanes);
}

TwoPortTile repeated(const TwoPortTile& one, uint64_t count, size_t lanes) {
  TwoPortTile line = one;
  TwoPortTile whole = TwoPortTile::empty();
  for (; count > 0; count /= 2) {
    if (count % 2 == 1) append(whole, line, lanes);
    if (count > 1) append(line, TwoPortTile(line), lanes);
  }
  return whole;
}

}  // namespace twinyield
#endif
