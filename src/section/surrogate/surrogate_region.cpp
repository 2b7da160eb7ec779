#include "section/surrogate/surrogate_region.h"

#include <algorithm>
#include <cmath>

#include "math/constants.h"

namespace twinyield {

SurrogateRegion::SurrogateRegion(std::span<const InputRange> ranges, std::span<const Cable> population) {
  std::ranges::copy_if(ranges, std::back_inserter(ranges_),
                       [](const InputRange& range) { return range.input->shapes_section(); });
  for (size_t i = 0; i < turning_.size(); ++i) {
    const Cable& cable = population.front();
    const Wire& wire = cable.wires[i];
    const auto take = [&](const double& member) {
      return std::erase_if(ranges_, [&](const InputRange& range) {
               return range.input == &input_of(cable, member);
             }) > 0;
    };
    turning_[i] = take(wire.offset_angle);
    if (!turning_[i]) continue;
    const auto varied = std::ranges::find(ranges_, &input_of(cable, wire.offset), &InputRange::input);
    const InputRange offset =
        varied != ranges_.end() ? *varied : InputRange{nullptr, wire.offset, wire.offset, wire.offset, 0};
    take(wire.offset);
    const double reach = std::max(-offset.low, offset.high) * (1 + 1e-9);
    if (reach == 0) continue;
    for (const Input* input : {&input_of(cable, wire.offset_x), &input_of(cable, wire.offset_y)}) {
      ranges_.push_back(
          {input, -reach, reach, 0, std::hypot(offset.centre, offset.spread) / std::numbers::sqrt2});
    }
  }
  include(population);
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
  for (size_t i = 0; i < turning_.size(); ++i) {
    Wire& wire = cable.wires[i];
    if (!turning_[i]) continue;
    wire.offset_x += wire.offset * std::cos(wire.offset_angle);
    wire.offset_y += wire.offset * std::sin(wire.offset_angle);
    wire.offset = 0;
  }
  return cable;
}

double SurrogateRegion::radius_of(const Cable& smooth) const {
  double sum = 0;
  for (const InputRange& range : ranges_)
    sum += square((range.input->get(smooth) - range.centre) / range.spread);
  return std::sqrt(sum);
}

bool SurrogateRegion::holds(const Cable& cable) const {
  const Cable smooth = in_smooth_form(cable);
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
  double inside = 1;
  double outside = 8;
  for (int halving = 0; halving < 12; ++halving) {
    const double middle = (inside + outside) / 2;
    (radius_of(stretched(middle)) <= radius_ ? inside : outside) = middle;
  }
  return stretched(std::lerp(1, inside, share));
}

}  // namespace twinyield
