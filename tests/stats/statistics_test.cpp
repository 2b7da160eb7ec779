#include <doctest/doctest.h>

#include <algorithm>
#include <numeric>

#include "seeded.h"
#include "simd/tile.h"
#include "stats/binomial.h"
#include "stats/curve_statistics.h"
#include "stats/moments.h"
#include "stats/scans.h"

namespace twinyield {
namespace {

constexpr std::array kProbabilities{0.0, 0.001, 0.3, 0.5, 0.999, 1.0};

TEST_CASE("statistics match those of the sorted values, from a millionth of a decibel of spread to 500") {
  on_every_instruction_set([](const std::string& /*name*/) {
    Seeded random(1);
    for (const double spread : {1e-6, 1e-3, 1.0, 500.0}) {
      for (const size_t count : {1, 2, 13, 5001}) {
        std::vector<double> values(count);
        for (double& value : values) value = 40 + spread * (std::pow(random.uniform(0, 1), 3) - 0.5);
        CurveStatistics statistics;
        for (size_t at = 0; at < count; at += 333)
          statistics.add(std::span(values).subspan(at, std::min<size_t>(333, count - at)));

        std::ranges::sort(values);
        const long double mean = std::accumulate(values.begin(), values.end(), 0.0L) / count;
        long double squares = 0;
        for (const double value : values) squares += (value - mean) * (value - mean);
        const auto deviation = static_cast<double>(std::sqrt(squares / count));
        CHECK(statistics.min() == values.front());
        CHECK(statistics.max() == values.back());
        CHECK(std::abs(statistics.mean() - mean) < 1e-12);
        CHECK(std::abs(statistics.standard_deviation() - deviation) < 1e-9 + 1e-10 * deviation);
        const std::vector<double> quantiles = statistics.quantiles(kProbabilities);
        for (size_t q = 0; q < quantiles.size(); ++q) {
          const double place = kProbabilities[q] * static_cast<double>(count - 1);
          const auto below = static_cast<size_t>(place);
          const double exact =
              std::lerp(values[below], values[std::min(below + 1, count - 1)], place - std::floor(place));
          CHECK(std::abs(quantiles[q] - exact) <= std::clamp(deviation / 20, 1e-6, 0.1));
        }
      }
    }
  });
}

TEST_CASE("rows give the same bits in any order and any grouping") {
  Seeded random(2);
  std::vector<std::vector<double>> rows(40, std::vector<double>(100));
  for (auto& row : rows) {
    const double spread = random.log_uniform(1e-5, 200);
    for (double& value : row) value = random.uniform(-spread, spread);
  }
  CurveStatistics in_order;
  for (const auto& row : rows) in_order.add(row);
  std::array<CurveStatistics, 3> parts;
  for (size_t i = 0; i < rows.size(); ++i) parts[i % 3].add(rows[i * 7 % rows.size()]);
  CurveStatistics merged;
  for (const size_t part : {2, 0, 1}) merged.merge(parts[part]);
  CHECK(merged.mean() == in_order.mean());
  CHECK(merged.standard_deviation() == in_order.standard_deviation());
  CHECK(merged.quantiles(kProbabilities) == in_order.quantiles(kProbabilities));
}

TEST_CASE("a bin holds more than 65,535 cables, and keeps them as the range grows") {
  CurveStatistics statistics;
  statistics.add(std::vector(200'000, 10.0));
  statistics.add(std::vector(100'000, 300.0));
  const std::vector<double> quantiles = statistics.quantiles(std::array{0.66, 0.67});
  CHECK(std::abs(quantiles[0] - 10) < 0.1);
  CHECK(std::abs(quantiles[1] - 300) < 0.1);
}

TEST_CASE("and as histograms merge, in singles or in doubles") {
  CurveStatistics merged;
  for (const size_t count : {30'000, 30'000, 30'000, 110'000}) {
    CurveStatistics part;
    part.add(std::vector(count, 10.0F));
    part.add(std::vector(count / 2, 300.0));
    merged.merge(part);
  }
  const std::vector<double> quantiles = merged.quantiles(std::array{0.666, 0.667});
  CHECK(std::abs(quantiles[0] - 10) < 0.1);
  CHECK(std::abs(quantiles[1] - 300) < 0.1);
  CHECK(merged.mean() == doctest::Approx(320.0 / 3).epsilon(1e-12));
}

TEST_CASE("a margin is the least distance to either side, and remembers where") {
  on_every_instruction_set([](const std::string& /*name*/) {
    std::vector<double> values(2 * kTileSize, 5);
    std::iota(values.begin(), values.begin() + kTileSize, 0);
    std::vector<double> margins(kTileSize, 2.5);
    std::vector<double> where(kTileSize, 1);
    keep_margin({values.data(), kTileSize, 2}, std::array{1.0, 2.75}.data(), std::array{9.0, 9.0}.data(),
                std::array{2.0, 3.0}.data(), margins.data(), where.data());
    margins.resize(11);
    where.resize(11);
    CHECK(margins == std::vector<double>{-1, 0, 1, 2, 2.25, 2.25, 2.25, 2, 1, 0, -1});
    CHECK(where == std::vector<double>{2, 2, 2, 2, 3, 3, 3, 2, 2, 2, 2});
  });
}

TEST_CASE("no failures in N is not a yield of 100 %") {
  CHECK(share_interval(1000, 1000)[0] == doctest::Approx(std::pow(0.025, 1e-3)).epsilon(1e-12));
  CHECK(share_interval(1000, 1000)[1] == 1);
  CHECK(share_interval(0, 10)[1] == doctest::Approx(1 - std::pow(0.025, 0.1)).epsilon(1e-12));
  CHECK(share_interval(1, 10)[0] == doctest::Approx(1 - std::pow(0.975, 0.1)).epsilon(1e-12));
}

TEST_CASE("moments and histograms are right at any scale, and the same in any order") {
  for (const double scale : {1e-15, 1.0, -6e7}) {
    // The values are scale * (1e6 + k) for k below n, so their variance is scale^2 (n^2 - 1) / 12.
    constexpr int kRows = 7;
    constexpr int kPerRow = 1000;
    constexpr double kCount = kRows * kPerRow;
    std::array<Moments, 2> moments;
    std::array<Histogram, 2> histograms;
    for (int row = 0; row < kRows; ++row) {
      const auto values_of = [&](int number) {
        std::vector<double> values(kPerRow);
        for (int k = 0; k < kPerRow; ++k) values[k] = scale * (1e6 + number * kPerRow + k);
        return values;
      };
      moments[0].add(values_of(row));
      histograms[0].add(values_of(row));
      Moments own_moments;
      Histogram own_histogram;
      own_moments.add(values_of(kRows - 1 - row));
      own_histogram.add(values_of(kRows - 1 - row));
      moments[1].merge(own_moments);
      histograms[1].merge(own_histogram);
    }
    CHECK(moments[0].mean() / scale == doctest::Approx(1e6 + (kCount - 1) / 2).epsilon(1e-14));
    CHECK(moments[0].standard_deviation() / std::abs(scale) ==
          doctest::Approx(std::sqrt((kCount * kCount - 1) / 12)).epsilon(1e-11));
    CHECK(moments[1].mean() == moments[0].mean());
    CHECK(moments[1].standard_deviation() == moments[0].standard_deviation());
    REQUIRE(histograms[1].bin_width() == histograms[0].bin_width());
    CHECK(histograms[0].bin_width() < std::abs(scale) * kCount / 2000);
    double total = 0;
    int differences = 0;
    for (int64_t bin = 0; bin < RingCounts::kBins; ++bin) {
      total += histograms[0][bin];
      differences += histograms[0][bin] == histograms[1][bin] ? 0 : 1;
    }
    CHECK(total == kCount);
    CHECK(differences == 0);
  }
}

}  // namespace
}  // namespace twinyield
