#include "analyses/fitting/plant_check.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stats/binomial.h"
#include "study/conditions.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// A sound model is rejected by each test about this often.
constexpr double kFalseAlarms = 0.002;

bool cable_passes(const Margins& margins, size_t cable, std::optional<size_t> limit) {
  return limit ? margins[*limit][cable] >= 0
               : std::ranges::all_of(margins, [&](const auto& own) { return own[cable] >= 0; });
}

double middle_of(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

std::string as_margin(double margin, const Limit& limit) {
  return format_quantity(margin, limit.metric->dimension, 3);
}

void include(Share& share, std::array<double, 2> interval) {
  share.low = std::min(share.low, interval[0]);
  share.high = std::max(share.high, interval[1]);
}

std::array<double, 2> middle_95(std::vector<double> shares) {
  std::ranges::sort(shares);
  const size_t tail = (shares.size() - 1) / 40;
  return {shares[tail], shares[shares.size() - 1 - tail]};
}

std::array<double, 2> interval_of(std::span<const Margins> plants, std::optional<size_t> limit) {
  std::vector<double> shares;
  shares.reserve(plants.size());
  for (const Margins& plant : plants) shares.push_back(passing_share(plant, limit));
  return middle_95(shares);
}

void widen_assembly(YieldSummary& run) {
  if (!run.assembly) return;
  // An assembly's yield moves most with its pairs' where those are independent.
  const auto moved = [&](double pairs) {
    const auto power = static_cast<double>(run.assembly->pairs);
    return run.assembly->yield.value * std::pow(pairs / std::max(run.yield.value, 1e-9), power);
  };
  include(run.assembly->yield,
          {moved(run.yield.low),
           run.assembly->yield.value > 0 ? std::min(moved(run.yield.high), run.yield.high) : run.yield.high});
}

}  // namespace

double passing_share(const Margins& margins, std::optional<size_t> limit) {
  size_t passed = 0;
  for (size_t k = 0; k < margins.front().size(); ++k) passed += cable_passes(margins, k, limit) ? 1 : 0;
  return static_cast<double>(passed) / static_cast<double>(margins.front().size());
}

PlantCheck::PlantCheck(const Calibration& calibration, LikelyPlants plants)
    : study_(&calibration.unknowns().study()),
      plants_(std::move(plants.as_written)),
      in_conditions_(std::move(plants.in_conditions)),
      yields_now_(std::move(plants.yields_now)),
      pooled_(study_->limits.size()) {
  for (const FittedReel& reel : calibration.reels()) {
    if (!reel.margins.empty()) reels_.push_back(&reel);
  }
  for (const Margins& plant : plants_) {
    for (size_t l = 0; l < plant.size(); ++l)
      pooled_[l].insert(pooled_[l].end(), plant[l].begin(), plant[l].end());
  }
}

std::array<uint64_t, 2> PlantCheck::passing_reels(std::optional<size_t> limit) const {
  std::array<uint64_t, 2> counts{};
  for (const FittedReel* reel : reels_) {
    const auto own = std::span(reel->margins).subspan(limit.value_or(0), limit ? 1 : std::dynamic_extent);
    counts[0] += std::ranges::all_of(
                     own, [](const MarginRange& margin) { return margin.is_whole && margin.range.low >= 0; })
                     ? 1
                     : 0;
    counts[1] +=
        std::ranges::all_of(own, [](const MarginRange& margin) { return margin.range.high >= 0; }) ? 1 : 0;
  }
  return counts;
}

bool PlantCheck::reaches_beyond_reels(const Limit& limit) const {
  const auto misses = [&](const FittedReel* reel) -> bool {
    return reel->leaves_unswept[&limit - study_->limits.data()];
  };
  return 2 * std::ranges::count_if(reels_, misses) > std::ssize(reels_);
}

// The likely plants all have the study's form. The reels' own exact interval holds whatever the form, as for
// a second population that none of them happened to come from.
std::array<double, 2> PlantCheck::interval(std::optional<size_t> limit) const {
  constexpr double kMissed = 0.1;
  const auto [low, high] = interval_of(plants_, limit);
  const auto [surely, perhaps] = passing_reels(limit);
  const auto own = std::span(study_->limits).subspan(limit.value_or(0), limit ? 1 : std::dynamic_extent);
  const bool is_unseen =
      std::ranges::any_of(own, [&](const Limit& one) { return reaches_beyond_reels(one); });
  return {is_unseen ? 0 : std::min(low, share_interval_missing(kMissed, perhaps, reels_.size())[0]),
          std::max(high, share_interval_missing(kMissed, surely, reels_.size())[1])};
}

// The reels show no condition but their own. What they leave open there is taken to hold in the others too.
void PlantCheck::widen_in_conditions(YieldSummary& run, std::span<const Margins> plants) const {
  const auto widen_one = [&](Share& share, std::optional<size_t> own, std::optional<size_t> written) {
    const auto [low, high] = interval(written);
    const double predicted = passing_share(pooled_, written);
    include(share, interval_of(plants, own));
    include(share, {low == 0 ? 0 : std::max(share.value + low - predicted, 0.0),
                    std::min(share.value + high - predicted, 1.0)});
  };
  if (run.limits.empty()) return;
  widen_one(run.yield, std::nullopt, std::nullopt);
  for (size_t l = 0; l < run.limits.size(); ++l)
    widen_one(run.limits[l].yield, l, place_of_limit(*study_, run.limits[l].name));
  widen_assembly(run);
}

void PlantCheck::widen(YieldSummary& run) const {
  if (!yields_now_.empty()) include(run.yield, middle_95(yields_now_));
  if (in_conditions_.empty()) {
    include(run.yield, interval(std::nullopt));
    for (size_t l = 0; l < run.limits.size(); ++l) include(run.limits[l].yield, interval(l));
    widen_assembly(run);
  }
  for (size_t part = 0; part < in_conditions_.size(); ++part)
    widen_in_conditions(part == 0 ? run : run.conditions[part - 1], in_conditions_[part]);
  for (const Limit& limit : study_->limits) {
    if (reaches_beyond_reels(limit))
      run.warnings.push_back(fmt::format(
          "limit.{} reaches beyond the reels' sweeps, so its yield rests on the model alone, and the "
          "interval reaches 0; measure its whole band",
          limit.name));
  }
}

std::string PlantCheck::mismatch_in_share() const {
  const auto [surely, perhaps] = passing_reels(std::nullopt);
  const double predicted = passing_share(pooled_, std::nullopt);
  const bool are_fewer = predicted > share_interval_missing(kFalseAlarms, perhaps, reels_.size())[1];
  if (!are_fewer && predicted >= share_interval_missing(kFalseAlarms, surely, reels_.size())[0]) return "";
  return fmt::format("{} {} of the {} reels pass, which is far {} than the fitted process would give",
                     are_fewer ? "at most" : "at least", are_fewer ? perhaps : surely, reels_.size(),
                     are_fewer ? "fewer" : "more");
}

/// The Kolmogorov-Smirnov test, with Massart's bound (1990, Ann. Probab. 18, 1269).
std::string PlantCheck::mismatch_in_margins(size_t limit) const {
  // Far from the limit, a margin that is off by this share changes no verdict.
  constexpr double kSlack = 0.2;
  std::vector<double> predicted = pooled_[limit];
  std::ranges::sort(predicted);
  std::vector<double> most;
  std::vector<double> least;
  for (const FittedReel* reel : reels_) {
    const auto [range, is_whole] = reel->margins[limit];
    most.push_back(std::isfinite(range.high) ? range.high + kSlack * std::abs(range.high) : HUGE_VAL);
    least.push_back(is_whole && std::isfinite(range.low) ? range.low - kSlack * std::abs(range.low)
                                                         : -HUGE_VAL);
  }
  std::ranges::sort(most);
  std::ranges::sort(least);
  const auto reels = static_cast<double>(reels_.size());
  const auto share_below = [&](double margin) {
    return static_cast<double>(std::ranges::lower_bound(predicted, margin) - predicted.begin()) /
           static_cast<double>(predicted.size());
  };
  const double allowed = std::sqrt(std::log(2 / kFalseAlarms) / (2 * reels));
  for (size_t i = 0; i < reels_.size(); ++i) {
    const bool are_worse = static_cast<double>(i + 1) / reels - share_below(most[i]) > allowed;
    if (are_worse || share_below(least[i]) - static_cast<double>(i) / reels > allowed)
      return fmt::format("the reels' own margins to limit.{} are {} than the fitted process would give",
                         study_->limits[limit].name, are_worse ? "worse" : "better");
  }
  return "";
}

/// Each reel's margin should be that of the cable which was fitted to it. Whatever lies between the two is
/// added to the predicted cables, to see how far it would move the yield.
std::string PlantCheck::mismatch_in_each_reel(size_t limit) const {
  const Limit& own = study_->limits[limit];
  // A stray wave adds to a reflection or a conversion in amplitude, and not in decibels.
  const bool in_amplitude = own.metric->is_curve() && own.metric->has_nulls() && !own.masks.front().is_upper;
  const auto room = [&](double margin) { return in_amplitude ? 1 - std::pow(10, -margin / 20) : margin; };
  std::vector<double> gaps;
  double shifted = 0;
  for (const FittedReel* reel : reels_) {
    if (!reel->row.is_explained) continue;
    const ValueRange measured = reel->measured_margins[limit].range;
    const ValueRange fitted = reel->fitted_margins[limit].range;
    const auto [to, from] = measured.high < fitted.low   ? std::pair(measured.high, fitted.low)
                            : measured.low > fitted.high ? std::pair(measured.low, fitted.high)
                                                         : std::pair(0.0, 0.0);
    gaps.push_back(std::abs(to - from));
    const double shift = room(to) - room(from);
    shifted += static_cast<double>(
        std::ranges::count_if(pooled_[limit], [&](double margin) { return room(margin) + shift >= 0; }));
  }
  shifted /= static_cast<double>(gaps.size() * pooled_[limit].size());
  const auto [low, high] = interval(limit);
  if (gaps.empty() || std::abs(shifted - passing_share(pooled_, limit)) <= (high - low) / 4) return "";
  return fmt::format(
      "the reels' margins to limit.{} lie up to {} from those of the cables that were fitted to them",
      own.name, as_margin(std::ranges::max(gaps), own));
}

std::string PlantCheck::mismatch() const {
  std::string found = mismatch_in_share();
  for (size_t l = 0; l < study_->limits.size() && found.empty(); ++l) {
    found = mismatch_in_margins(l);
    // The fitted cables are uniform, and so lack what the study's variations add.
    if (found.empty() && study_->along.empty()) found = mismatch_in_each_reel(l);
  }
  return found;
}

std::string unstated_variation(const Calibration& calibration) {
  std::vector<double> levels;
  for (const FittedReel& reel : calibration.reels()) {
    if (reel.row.was_fitted()) levels.push_back(reel.from_within);
  }
  if (!calibration.unknowns().study().along.empty() || middle_of(levels) == 0) return "";
  return fmt::format(
      "{} of the {} reels reflect from within their length, at about {:.0f} dB, so the cable varies along "
      "it; describe that with [[along]]",
      levels.size() - std::ranges::count(levels, 0.0), levels.size(), 20 * std::log10(middle_of(levels)));
}

}  // namespace twinyield
