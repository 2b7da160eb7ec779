// These functions find the current density inside a cable's metals, and each conductor's share of the
// impedance.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "cable/layout.h"
#include "math/constants.h"

namespace twinyield {

enum class CurrentModel : uint8_t {
  conformal,  ///< These are the closed forms of Gassab 2022, eq. 11 to 30.
  series,     ///< This is the exact multipole series.
  field,      ///< This is the field solver.
};

std::string_view name_of(CurrentModel model);
/// Returns the closed forms and the series where the shield is round, the metal is smooth and there is no
/// drain or overlap, and else the field solver.
std::vector<CurrentModel> current_models_for(const Cable& cable);

/// This is a small piece of metal. The sum over cells of anything times `area` is its integral.
struct Cell {
  Point position;
  Point normal;      ///< The normal points out of the surface that faces the field.
  double depth;      ///< The depth is measured below that surface.
  double thickness;  ///< The thickness is measured along the normal.
  double area;
  double conductivity;
  Complex density;
};

struct ConductorCurrents {
  std::string name;
  /// This holds the complex power that flows into a metre of it, over (1 A)^2: R + j omega L_internal.
  Complex impedance;
  /// The cells run anticlockwise round the surface, and at each place inwards through `depths` cells. There
  /// are none unless they were asked for.
  std::vector<Cell> cells;
  size_t depths = 0;
};

struct CurrentProblem {
  Cable cable;                  ///< The cable's slot is taken as closed.
  std::array<double, 2> drive;  ///< Each wire carries so many amperes, which return in the shield.
  double frequency;
  bool with_cells;
};

/// Returns the wires, any drains, and the shield.
std::vector<ConductorCurrents> solve_currents(const CurrentProblem& problem, CurrentModel model);

/// These are the impedances of a metre of a round shield under a uniform current, or of a round one of the
/// same circumference.
struct ShieldImpedances {
  Complex inner;
  Complex outer;
  Complex transfer;
};

/// This is Gassab 2022, eq. 23, without the crowding factor of 23a, which `solve_currents` has.
ShieldImpedances shield_impedances(const Cable& cable, double frequency);

}  // namespace twinyield
