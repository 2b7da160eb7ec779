#include "line/fixture.h"

#include "math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line/fixture.cpp"
#include <hwy/foreach_target.h>

#include "line/matrix-inl.h"
#include "math/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

HWY_INLINE Matrix in_all_lanes(const Fixture::Block& block) {
  return {all(block[0]), all(block[1]), all(block[2]), all(block[3])};
}

void add_fixtures(const Fixture& near, const Fixture& far, ScatteringTile& s) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const Matrix cable_reflection = load(s.reflected, at);
    const Matrix cable_through = load(s.through, at);
    const Real scale = fading(load(s.through_nepers, at));
    // The waves that leave the cable at its far end, and come back out of its near end, for each that enters
    // it.
    const Matrix leaving =
        inverse(identity() - cable_reflection * in_all_lanes(far.inner_reflection)) * cable_through;
    const Matrix returning =
        cable_reflection + (scale * scale) * (cable_through * (in_all_lanes(far.inner_reflection) * leaving));
    const Matrix entering =
        inverse(identity() - in_all_lanes(near.inner_reflection) * returning) * in_all_lanes(near.inward);

    const Matrix reflected =
        in_all_lanes(near.outer_reflection) + in_all_lanes(near.outward) * (returning * entering);
    const Matrix through = in_all_lanes(far.outward) * (leaving * entering);
    store(reflected, s.reflected, at);
    store(through, s.through, at);
    store(reflected.dc, s.reflected_from_common, at);
    store(through.dc, s.through_from_common, at);
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(add_fixtures);

void add_fixtures(const Fixture& near, const Fixture& far, ScatteringTile& s) {
  HWY_DYNAMIC_DISPATCH(add_fixtures)(near, far, s);
}

}  // namespace twinyield
#endif
