#include "section/surrogate/surrogate_region.h"

#include <algorithm>
#include <cmath>

#include "math/bisection.h"
#include "math/constants.h"

namespace twinyield {

SurrogateRegion::SurrogateRegion(std::span<const InputRange> ranges, std::span<const Cable> population) {
  std::ranges::copy_if(ranges, std::back_inserter(ranges_),
                       [](const InputRange& range) { return range.input->shapes_section(); });
  for (const TurningPart& part : turning_parts()) add_if_turning(part, population.front());
  include(population);
}

void SurrogateRegion::add_if_turning(const TurningPart& part, const Cable& cable) {
  const auto take = [&](const Input* input) {
    const InputRange range = range_of(*input, cable, ranges_);
    std::erase_if(ranges_, [&](const InputRange& other) { return other.input == input; });
    return range;
  };
  if (std::ranges::find(ranges_, part.angle, &InputRange::input) == ranges_.end()) return;
  turning_.push_back(part);
  take(part.angle);
  const InputRange size = take(part.size);
  const double reach = std::max(-size.low, size.high) * (1 + 1e-9);
  if (reach == 0) return;
  for (const Input* input : {part.x, part.y}) {
    const InputRange own = take(input);
    ranges_.push_back({input, own.low - reach, own.high + reach, own.centre,
                       std::hypot(own.spread, std::hypot(size.centre, size.spread) / std::numbers::sqrt2)});
  }
}

void SurrogateRegion::include(std::span<const Cable> population) {
  for (const Cable& cable : population) radius_ = std::max(radius_, 1.05 * radius_of(in_smooth_form(cable)));
}

SurrogateRegion SurrogateRegion::shrunk(std::span<const Cable> population, double share) const {
  std::vector<double> radii;
  for (const Cable& cable : population) radii.push_back(radius_of(in_smooth_form(cable)));
  std::ranges::sort(radii);
  SurrogateRegion smaller = *this;
  smaller.radius_ = radii[static_cast<size_t>(share * static_cast<double>(radii.size() - 1))];
  return smaller;
}

Cable SurrogateRegion::in_smooth_form(Cable cable) const {
  for (const TurningPart& part : turning_) part.make_cartesian(cable);
  return cable;
}

Cable SurrogateRegion::centre(const Cable& nominal) const {
  Cable cable = in_smooth_form(nominal);
  for (const InputRange& range : ranges_) range.input->set(cable, range.centre);
  return cable;
}

double SurrogateRegion::radius_of(const Cable& smooth) const {
  double sum = 0;
  for (const InputRange& range : ranges_)
    sum += square((range.input->get(smooth) - range.centre) / range.spread);
  return std::sqrt(sum);
}

bool SurrogateRegion::holds(const Cable& cable) const {
  return turning_.empty() ? holds_smooth(cable) : holds_smooth(in_smooth_form(cable));
}

bool SurrogateRegion::holds_smooth(const Cable& smooth) const {
  return std::ranges::all_of(ranges_, [&](const InputRange& range) { return range.holds(smooth); }) &&
         radius_of(smooth) <= radius_;
}

Cable SurrogateRegion::towards_edge(const Cable& cable, double share) const {
  const Cable start = in_smooth_form(cable);
  const auto stretched = [&](double factor) {
    Cable moved = start;
    for (const InputRange& range : ranges_) {
      range.input->set(
          moved, std::clamp(std::lerp(range.centre, range.input->get(start), factor), range.low, range.high));
    }
    return moved;
  };
  const double inside =
      last_where([&](double factor) { return radius_of(stretched(factor)) <= radius_; }, 1, 8, 12);
  return stretched(std::lerp(1, inside, share));
}

}  // namespace twinyield
