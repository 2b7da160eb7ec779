#include "cable/geometry/contour.h"

#include <algorithm>
#include <cmath>

namespace twinyield {

Contour::Contour(std::vector<Arc> arcs) : arcs_(std::move(arcs)) {
  for (const Arc& arc : arcs_) ends_.push_back(start_of(ends_.size()) + arc.length);
}

size_t Contour::index_at(double position) const {
  return std::lower_bound(ends_.begin(), ends_.end() - 1, position) - ends_.begin();
}

Arc Contour::from(double position) const {
  const size_t i = index_at(position);
  return arcs_[i].part(position - start_of(i), arcs_[i].length);
}

Point Contour::at(double position) const {
  const size_t i = index_at(position);
  return arcs_[i].at(position - start_of(i));
}

double Contour::curvature_gradient(double position) const {
  if (is_one_arc()) return 0;
  const size_t i = index_at(position);
  const size_t before = i > 0 ? i - 1 : 0;
  const size_t after = std::min(i + 1, arcs_.size() - 1);
  const double apart = (ends_[after] + start_of(after) - ends_[before] - start_of(before)) / 2;
  return std::abs(arcs_[after].curvature - arcs_[before].curvature) / apart;
}

Arc Contour::arc_between(double from, double to) const {
  const size_t i = index_at((from + to) / 2);
  // Three points that are very close together would give a curvature that is mostly round-off error.
  if (is_one_arc() || to - from < arcs_[i].length / 100)
    return arcs_[i].part(from - start_of(i), to - start_of(i));
  return Arc::through(at(from), at((from + to) / 2), at(to));
}

Contour Contour::shifted(double by) const {
  std::vector<Arc> arcs(arcs_.size());
  std::ranges::transform(arcs_, arcs.begin(), [by](const Arc& arc) { return arc.shifted(by); });
  return Contour(std::move(arcs));
}

}  // namespace twinyield
