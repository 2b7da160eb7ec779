#include "engine/surrogate/screen.h"

#include <cmath>

#include "engine/threads.h"

namespace twinyield {
namespace {

void overwrite(const Outcomes& solved, std::span<const size_t> places, Outcomes& outcomes) {
  const auto copy_rows = [&](const auto& from, auto& to) {
    for (size_t row = 0; row < from.size(); ++row) {
      for (size_t i = 0; i < from[row].size(); ++i) to[row][places[i]] = from[row][i];
    }
  };
  copy_rows(solved.worst, outcomes.worst);
  copy_rows(solved.margins, outcomes.margins);
  copy_rows(solved.margin_positions, outcomes.margin_positions);
  for (size_t place = 0; place < solved.scalars.size(); ++place)
    copy_rows(solved.scalars[place], outcomes.scalars[place]);
}

}  // namespace

void solve_again_near_limits(
    const LinkModel& model, const Acceleration& acceleration, std::span<const Cable> cables,
    bool has_assemblies, Outcomes& outcomes,
    const std::function<void(std::span<const size_t>, size_t, const Batch::Rows&)>& take_row) {
  const std::vector<Limit>& limits = model.study.limits;
  std::vector<size_t> places;
  std::vector<Cable> near;
  for (size_t k = 0; k < cables.size(); ++k) {
    bool is_near = false;
    for (size_t l = 0; l < limits.size(); ++l) {
      // Each pair of an assembly has the assembly's margin, so they are solved again together.
      is_near = is_near || ((has_assemblies || !limits[l].has_source(ScalarSource::assembly)) &&
                            std::abs(outcomes.margins[l][k]) < acceleration.guard_bands.at(limits[l].name));
    }
    if (!is_near || !model.expansion->covers(cables[k])) continue;
    places.push_back(k);
    near.push_back(cables[k]);
  }
  if (near.empty()) return;
  const LinkModel direct = model.direct();
  const auto batch = std::make_unique<Batch>(direct, for_each_in_parallel);
  const Outcomes& solved = batch->solve_the_solvable(
      near, [&](size_t i, Status /*status*/) { places.erase(places.begin() + static_cast<ptrdiff_t>(i)); },
      [&](size_t point, const Batch::Rows& curves) { take_row(places, point, curves); });
  overwrite(solved, places, outcomes);
}

}  // namespace twinyield
