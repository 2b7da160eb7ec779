#include "line/fixture.h"

#include "math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/fixture.cpp"
#include <hwy/foreach_target.h>

#include "line/matrix-inl.h"
#include "math/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

/// The same in every lane.
HWY_INLINE Matrix load(const std::array<Complex, 4>& block, size_t /*at*/) {
  return {all(block[0]), all(block[1]), all(block[2]), all(block[3])};
}

/// The cable's blocks may be those of `s` itself, whose `through_nepers` are the cable's.
template <class Block, class Through>
HWY_INLINE void embed(const FixtureOf<Block>& near, const FixtureOf<Block>& far,
                      const Modal<ComplexTile>& near_reflection, const Modal<ComplexTile>& far_reflection,
                      const Through& through, ScatteringTile& s) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Matrix cable_through = load(through, at);
    const Real scale = fading(load(s.through_nepers, at));
    // The waves that leave the cable at its far end, and come back out of its near end, for each that enters
    // it.
    const Matrix leaving =
        inverse(identity() - load(far_reflection, at) * load(far.inner_reflection, at)) * cable_through;
    const Matrix returning =
        load(near_reflection, at) +
        (scale * scale) * (transposed(cable_through) * (load(far.inner_reflection, at) * leaving));
    const Matrix entering =
        inverse(identity() - load(near.inner_reflection, at) * returning) * load(near.inward, at);

    const Matrix reflected =
        load(near.outer_reflection, at) + load(near.outward, at) * (returning * entering);
    const Matrix passed = load(far.outward, at) * (leaving * entering);
    store(reflected, s.reflected, at);
    store(passed, s.through, at);
    store(reflected.dc, s.reflected_from_common, at);
    store(passed.dc, s.through_from_common, at);
  }
}

void add_fixtures(const Fixture& near, const Fixture& far, ScatteringTile& s) {
  embed(near, far, s.reflected, s.reflected, s.through, s);
}

void find_link(const FixtureTile& near, const TwoPortTile& cable, const FixtureTile& far, ScatteringTile& s) {
  s.through_nepers = cable.through_nepers;
  embed(near, far, cable.near, cable.far, cable.through, s);
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(add_fixtures);
HWY_EXPORT(find_link);

void FixtureTile::set(size_t point, const Fixture& fixture) {
  outer_reflection.set(point, fixture.outer_reflection);
  inward.set(point, fixture.inward);
  outward.set(point, fixture.outward);
  inner_reflection.set(point, fixture.inner_reflection);
}

void add_fixtures(const Fixture& near, const Fixture& far, ScatteringTile& s) {
  HWY_DYNAMIC_DISPATCH(add_fixtures)(near, far, s);
}

ScatteringTile link_of(const FixtureTile& near, const TwoPortTile& cable, const FixtureTile& far) {
  ScatteringTile s;
  HWY_DYNAMIC_DISPATCH(find_link)(near, cable, far, s);
  return s;
}

}  // namespace twinyield
#endif
