#include "cable/status.h"

#include <doctest/doctest.h>

namespace twinyield {
namespace {

TEST_CASE("the released status codes keep their numbers, as results store them") {
  using enum Status;
  int code = 0;
  for (const Status status : {ok,
                              wire1_outside_insulation,
                              wire2_outside_insulation,
                              wires_touch,
                              insulations_overlap,
                              wire1_touches_shield,
                              wire2_touches_shield,
                              insulation1_outside_shield,
                              insulation2_outside_shield,
                              drain_touches_wire1,
                              drain_touches_wire2,
                              drain_falls_through,
                              drain_outside_shield,
                              slot_too_wide,
                              slot_beyond_closed_forms,
                              variation_out_of_range,
                              variation_too_fine,
                              beyond_trace,
                              field_unresolved,
                              variation_too_strong,
                              skins1_overlap,
                              skins2_overlap,
                              insulation1_too_oval,
                              insulation2_too_oval,
                              wire1_outside_extrusion,
                              wire2_outside_extrusion,
                              extrusion_outside_shield,
                              extrusion_too_flat,
                              drain_on_extrusion,
                              drain_under_liner,
                              slot_with_overlap,
                              overlap_too_large,
                              origin_outside_shield,
                              step_below_half})
    CHECK(static_cast<int>(status) == code++);

  code = 100;
  const auto check_next = [&](const std::string& table, std::initializer_list<const char*> names) {
    for (const char* name : names)
      CHECK_MESSAGE(static_cast<int>(out_of_range(*find_input(table + "." + name))) == code++, name);
  };
  check_next("cable", {"length", "pitch", "fill_permittivity", "fill_loss_tangent"});
  for (const char* wire : {"wire1", "wire2"}) {
    check_next(wire, {"diameter", "material", "plating", "plating_thickness", "insulation_diameter",
                      "permittivity", "loss_tangent", "offset_x", "offset_y", "offset", "offset_angle"});
  }
  check_next("shield", {"diameter", "thickness", "material", "slot_width", "slot_angle"});
  check_next("drain", {"diameter", "material"});
  for (const char* wire : {"wire1", "wire2"}) {
    check_next(wire, {"foaming", "inner_skin_thickness", "inner_skin_permittivity", "inner_skin_loss_tangent",
                      "outer_skin_thickness", "outer_skin_permittivity", "outer_skin_loss_tangent", "ovality",
                      "ovality_angle", "ovality_x", "ovality_diagonal", "roughness"});
  }
  check_next("extrusion",
             {"width", "height", "permittivity", "loss_tangent", "foaming", "offset_x", "offset_y"});
  check_next("shield", {"liner_thickness", "liner_permittivity", "liner_loss_tangent", "overlap_step",
                        "overlap_void", "overlap_angle", "roughness"});
  check_next("drain", {"plating", "plating_thickness"});
}

}  // namespace
}  // namespace twinyield
