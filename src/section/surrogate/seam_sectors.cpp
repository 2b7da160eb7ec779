#include "section/surrogate/seam_sectors.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "cable/foil.h"
#include "cable/status.h"
#include "math/constants.h"

namespace twinyield {
namespace {

constexpr double kDegree = kPi / 180;
/// A narrower sector would cost more solves than the kink that it takes from its neighbour.
constexpr double kNarrowestSector = 8 * kDegree;
/// The seam passes a wire within some 60 degrees, so a wider sector would need a high degree.
constexpr double kWidestSector = 50 * kDegree;

constexpr std::array kSeamInputs{&Shield::slot_width, &Shield::slot_angle, &Shield::overlap_step,
                                 &Shield::overlap_void, &Shield::overlap_angle};

/// Returns the angles, from `low` on and within a turn of it, at which the foil's pieces meet.
std::vector<double> joints_of_foil(const Cable& cable, double low) {
  std::vector<double> joints;
  if (check_geometry(cable) != Status::ok) return joints;
  const Foil foil = foil_of(cable, lay_out(cable));
  for (const FoilPiece& piece : foil.pieces) {
    const double beyond = std::arg(piece.contour.at(0)) - low;
    if (foil.pieces.size() > 1) joints.push_back(low + beyond - kTwoPi * std::floor(beyond / kTwoPi));
  }
  std::ranges::sort(joints);
  return joints;
}

std::vector<double> ends_between(double low, double high, std::span<const double> joints) {
  std::vector<double> ends{low};
  const auto reach = [&](double end) {
    const double start = ends.back();
    const int count = std::max(static_cast<int>(std::ceil((end - start) / kWidestSector)), 1);
    for (int i = 1; i <= count; ++i) ends.push_back(std::lerp(start, end, static_cast<double>(i) / count));
  };
  for (const double joint : joints) {
    if (joint - ends.back() >= kNarrowestSector && high - joint >= kNarrowestSector) reach(joint);
  }
  reach(high);
  return ends;
}

}  // namespace

SeamSectors::SeamSectors(const Cable& centre, std::span<const InputRange> ranges) : centre_(centre.shield) {
  const Shield& shield = centre.shield;
  const bool overlaps = range_of(input_of(centre, shield.overlap_step), centre, ranges).high > 0;
  size_ = &input_of(centre, overlaps ? shield.overlap_step : shield.slot_width);
  angle_ = &input_of(centre, overlaps ? shield.overlap_angle : shield.slot_angle);
  if (range_of(*size_, centre, ranges).high == 0) return;
  InputRange angles = range_of(*angle_, centre, ranges);
  wraps_ = angles.high - angles.low >= kTwoPi;
  if (wraps_) {
    // The circle is cut open at a joint, on the side where the seam is rarest.
    const std::vector<double> joints = joints_of_foil(without_seam(centre), angles.centre - kPi);
    angles.low = joints.empty() ? angles.centre - kPi : joints.front();
    angles.high = angles.low + kTwoPi;
  }
  ends_ = ends_between(angles.low, angles.high, joints_of_foil(without_seam(centre), angles.low));
}

void SeamSectors::drop_rare(std::span<const Cable> population, double share) {
  if (count() < 2) return;
  std::vector<double> shares(count());
  for (const Cable& cable : population)
    shares[sector_at(angle_of(cable))] += 1 / static_cast<double>(population.size());
  // Those that are left adjoin each other, so a seam that wanders along a cable between two stays among them.
  size_t first = 0;
  size_t last = count() - 1;
  const double least = std::min(share, std::ranges::max(shares));
  while (shares[first] < least) ++first;
  while (shares[last] < least) --last;

  ends_.resize(last + 2);
  ends_.erase(ends_.begin(), ends_.begin() + static_cast<ptrdiff_t>(first));
}

bool SeamSectors::describes_seam(const Input& input) {
  const Cable cable;
  return std::ranges::any_of(kSeamInputs,
                             [&](auto member) { return &input == &input_of(cable, cable.shield.*member); });
}

Cable SeamSectors::without_seam(Cable cable) const {
  // The seam's other inputs are reset too, so that the field solver's cache knows the cable again.
  for (const auto member : kSeamInputs) cable.shield.*member = centre_.*member;
  return twinyield::without_seam(cable);
}

double SeamSectors::angle_of(const Cable& cable) const {
  const double angle = angle_->get(cable);
  return wraps_ ? angle - kTwoPi * std::floor((angle - ends_.front()) / kTwoPi) : angle;
}

bool SeamSectors::holds(const Cable& cable) const {
  if (ends_.empty()) return true;
  // A sweep may hold both kinds of seam, and the sectors follow only one.
  if (cable.shield.slot_width > 0 && size_->get(cable) != cable.shield.slot_width) return false;
  return angle_of(cable) >= ends_.front() && angle_of(cable) <= ends_.back();
}

size_t SeamSectors::sector_at(double angle) const {
  return static_cast<size_t>(std::upper_bound(ends_.begin() + 1, ends_.end() - 1, angle) - ends_.begin() - 1);
}

}  // namespace twinyield
