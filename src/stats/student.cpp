#include "stats/student.h"

#include <boost/math/special_functions/beta.hpp>
#include <cmath>

namespace twinyield {

double student_bound(double probability, double freedom) {
  return std::sqrt(freedom * (1 / boost::math::ibeta_inv(freedom / 2, 0.5, probability) - 1));
}

}  // namespace twinyield
