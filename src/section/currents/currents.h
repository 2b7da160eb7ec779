// The current density inside a cable's metals, and each conductor's share of the impedance.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "cable/layout.h"
#include "math/constants.h"

namespace twinyield {

enum class CurrentModel : uint8_t {
  conformal,  ///< The paper's closed forms, eq. 11 to 30.
  series,     ///< The exact multipole series.
  field,      ///< The field solver.
};

std::string_view name_of(CurrentModel model);
/// The closed forms and the series where the shield is round and there is no drain, and else the field
/// solver.
std::vector<CurrentModel> current_models_for(const Cable& cable);

/// A small piece of metal. The sum over cells of anything times `area` is its integral.
struct Cell {
  Point position;
  Point normal;      ///< Out of the surface that faces the field.
  double depth;      ///< Below that surface.
  double thickness;  ///< Along the normal.
  double area;
  double conductivity;
  Complex density;
};

struct ConductorCurrents {
  std::string name;
  /// The complex power that flows into a metre of it, over (1 A)^2: R + j omega L_internal.
  Complex impedance;
  /// Round the surface anticlockwise, and at each place inwards through `depths` cells. None unless asked
  /// for.
  std::vector<Cell> cells;
  size_t depths = 0;
};

struct CurrentProblem {
  Cable cable;                  ///< Its slot is taken as closed.
  std::array<double, 2> drive;  ///< Amperes in each wire, returning in the shield.
  double frequency;
  bool with_cells;
};

/// The wires, any drains, and the shield.
std::vector<ConductorCurrents> solve_currents(const CurrentProblem& problem, CurrentModel model);

/// Of a metre of a round shield under a uniform current, or of a round one of the same circumference.
struct ShieldImpedances {
  Complex inner;
  Complex outer;
  Complex transfer;
};

/// Gassab 2022, eq. 23, without the crowding factor of 23a, which `solve_currents` has.
ShieldImpedances shield_impedances(const Cable& cable, double frequency);

}  // namespace twinyield
