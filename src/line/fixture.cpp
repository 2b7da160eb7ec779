#include "line/fixture.h"

#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/fixture.cpp"
#include <hwy/foreach_target.h>

#include "line/link-inl.h"
#include "simd/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

HWY_INLINE void store(const Waves<Real>& link, ScatteringTile& s, size_t at) {
  store(link.reflected, s.reflected, at);
  store(link.through, s.through, at);
  store(link.reflected.dc, s.reflected_from_common, at);
  store(link.through.dc, s.through_from_common, at);
}

// A uniform cable is the same from both ends, so its S11 serves as S22 too.
void add_fixtures(const Fixture& near, const Fixture& far, ScatteringTile& s) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Waves<Real> cable{load(s.reflected, at), load(s.through, at)};
    const Real scale = fading(load(s.through_nepers, at));
    store(between_fixtures(near, cable, cable.reflected, scale * scale, far, InAllLanes<Real>()), s, at);
  }
}

void find_link(const FixtureTile& near, const TwoPortTile& cable, const FixtureTile& far, ScatteringTile& s) {
  s.through_nepers = cable.through_nepers;
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Waves<Real> waves{load(cable.near, at), load(cable.through, at)};
    const Real scale = fading(load(s.through_nepers, at));
    const auto block = [at](const BlockTile& tile) HWY_ATTR { return load(tile, at); };
    store(between_fixtures(near, waves, load(cable.far, at), scale * scale, far, block), s, at);
  }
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
