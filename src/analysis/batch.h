// Solves many cables at once, with the cables across the SIMD lanes and one frequency at a time.
//
// In that order a frequency's histograms stay in the cache for a whole row of cables, each cable's worst
// value is a plain minimum of lanes, and no lane idles however few the frequencies.
// A cable that varies along its length has slices of its own, and so is solved alone.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "analysis/quick_plan.h"
#include "line/scattering.h"
#include "math/for_each.h"

namespace twinyield {

/// Each has one value for every cable of the batch.
struct Outcomes {
  using Row = std::vector<double>;
  std::array<Row, kLossCount> worst;  ///< By Loss, for those of the model.
  std::array<Row, kScalarCount> scalars;
  std::vector<Row> margins;  ///< By limit.
  std::vector<Row> margin_frequencies;
};

/// One thread's work space, for a model whose expansion and losses no longer change. Once it has grown, a
/// batch that the expansion covers allocates nothing.
class Batch {
 public:
  /// The losses in dB of every cable at one frequency, by Loss.
  using Rows = std::array<std::span<const double>, kLossCount>;
  using Observer = std::function<void(size_t frequency, const Rows& losses)>;

  /// `for_each` runs the direct solves.
  explicit Batch(const LinkModel& model, ForEach for_each = for_each_in_turn)
      : model_(model), for_each_(std::move(for_each)) {}

  /// The cables must all be able to exist. What is returned lasts until the next call.
  const Outcomes& solve(std::span<const Cable> cables, const Observer& observe = {});

 private:
  struct DirectSolution {
    size_t cable;
    std::vector<PerMetre> line;
  };

  void load(std::span<const Cable> cables);
  void solve_tile(size_t tile, size_t frequency);
  /// Into a row for each of the model's losses.
  void find_losses(size_t tile, size_t frequency, std::span<double* const> rows);
  void resize_outcomes(size_t size);
  void solve_uniform(std::span<const Cable> cables, const Observer& observe);
  void solve_varying(std::span<const Cable> cables, const Observer& observe);
  void keep_scalars(size_t cable, const PerMetre& line, double length, const ScatteringTile& s, size_t lane);
  /// For `count` frequencies from `first` on, whose rows lie `stride` tiles apart.
  void judge(size_t tile, size_t first, size_t count, size_t stride);
  void judge_scalars();
  void show(size_t first, size_t count, size_t stride, const Observer& observe) const;

  PerMetreTile line_{};
  std::array<ScatteringTile, 2> driven_{};  ///< From each end. The second only if a loss needs it.
  const LinkModel& model_;
  ForEach for_each_;
  size_t count_ = 0;
  std::vector<Cable> tile_of_cables_;
  std::vector<Tile> scratch_;
  std::vector<Tile> coefficients_;
  std::vector<Tile> lengths_;
  std::optional<QuickPlan> quick_plan_;
  std::vector<QuickPlan::Cables> quick_cables_;
  std::vector<uint64_t> direct_lanes_;  ///< By tile, a bit for each.
  std::vector<DirectSolution> direct_;  ///< In the order of the cables.
  std::array<std::vector<Tile>, kLossCount> losses_;
  Outcomes outcomes_;
};

/// A Batch for each thread.
class Batches {
 public:
  explicit Batches(const LinkModel& model);
  Batch& local();

 private:
  const LinkModel& model_;
  std::vector<std::unique_ptr<Batch>> batches_;
};

}  // namespace twinyield
