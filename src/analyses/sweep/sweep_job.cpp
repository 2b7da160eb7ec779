#include <fmt/format.h>

#include <algorithm>

#include "analyses/analysis.h"
#include "analyses/sweep/grid.h"
#include "analyses/yield/csv_tables.h"
#include "analyses/yield/yield_count.h"
#include "jobs/packing.h"

namespace twinyield {
namespace {

/// A warning about a value of the study can differ at every point.
constexpr size_t kMaxWarnings = 40;

struct SweptPoint {
  uint64_t point = 0;
  SweepSummary summary;
  std::vector<MetricCurves> statistics;
  std::vector<Warning> warnings;

  void serialize(auto& archive) { archive(point, summary, statistics, warnings); }
};

/// A study with no distribution has just one cable, so its yield has no sampling error.
void remove_sampling_error(YieldSummary& summary) {
  summary.yield.low = summary.yield.high = summary.yield.value;
  for (LimitSummary& limit : summary.limits) limit.yield.low = limit.yield.high = limit.yield.value;
  if (auto& assembly = summary.assembly) assembly->yield.low = assembly->yield.high = assembly->yield.value;
  std::ranges::for_each(summary.conditions, remove_sampling_error);
}

class SweepJob final : public Job {
 public:
  explicit SweepJob(const Study& study) : grid_(study) {
    if (grid_.layout().frequencies.empty())
      sweep_.warnings.emplace_back(
          "the points differ in their frequencies or quantiles, so the result has no statistics over "
          "frequency");
    if (grid_.layout().times.empty() &&
        std::ranges::any_of(grid_.layout().metrics, &YieldLayout::Column::is_over_time))
      sweep_.warnings.emplace_back(
          "the points' TDRs differ in their times, so the result has no statistics over time");
  }

  [[nodiscard]] ResultSize result_size() const override {
    return {SweepFile::expected_bytes(grid_.axes(), grid_.layout())};
  }
  [[nodiscard]] uint64_t memory_bytes(size_t threads) const override { return grid_.memory_bytes(threads); }
  [[nodiscard]] uint64_t useful_shards() const override { return grid_.points(); }

  void prepare(const Shard& shard, JobControl& control) override {
    const uint64_t first = std::max({shard.first_of(grid_.points()), point_, uint64_t{sweep_.yield.size()}});
    for (const auto& [key, family] : grid_.families()) {
      const auto next = std::ranges::lower_bound(family.points, first);
      if (next == family.points.end() || *next >= shard.end_of(grid_.points())) continue;
      std::vector<Study> studies;
      studies.reserve(family.validation_points.size());
      for (const uint64_t point : family.validation_points) studies.push_back(grid_.study_at(point));
      Workload workload{0};
      for (const uint64_t point : family.points)
        workload.cables += grid_.cables_before(point + 1) - grid_.cables_before(point);
      SolverPlan shared = plan_for_family(studies, family.ranges, workload, control);
      if (shared.expansion) shared_[key] = std::move(shared);
    }
  }

  void solve(const Shard& shard, JobControl& control, const ShardWriter& keep) override {
    const uint64_t first = shard.first_of(grid_.points());
    const uint64_t end = shard.end_of(grid_.points());
    for (point_ = std::max(point_, first); point_ < end;) {
      if (!count_) count_ = std::make_unique<YieldCount>(grid_.study_at(point_));
      accelerate_point(control);
      count_->solve(
          {}, control, [&](const CableRows& rows) { count_->count(rows); },
          grid_.cables_before(point_) - grid_.cables_before(first),
          grid_.cables_before(end) - grid_.cables_before(first));
      YieldFindings found = count_->findings();
      if (count_->engine.study().varied.empty()) remove_sampling_error(found.summary);
      std::vector<MetricCurves>& statistics = found.statistics.front();
      for (size_t m = 0; m < statistics.size(); ++m) {
        if (grid_.layout().points_of(grid_.layout().metrics[m]).empty()) statistics[m] = {};
      }
      const SweepSummary summary =
          SweepSummary::of_point(found.summary, found.nominal_margins, count_->engine.study(),
                                 grid_.axes().front().key == kVariantAxis);
      const std::string record = pack(SweptPoint{point_, summary, statistics, found.warnings});
      keep ? keep(record) : take(record);
      count_.reset();
      ++point_;
      control.checkpoint_if_due();
    }
  }

  void stream_to(const Hdf5Node& result) override {
    file_ = std::make_unique<SweepFile>(result, grid_.axes(), grid_.layout());
  }

  void take(const std::string& record) override {
    SweptPoint swept;
    unpack(record, swept);
    if (file_) file_->write_statistics(swept.point, swept.statistics);
    sweep_.append(std::move(swept.summary));
    for (const auto& [topic, text] : swept.warnings) {
      if (warned_of_.contains(topic)) continue;
      if (warned_of_.size() < kMaxWarnings) {
        warned_of_.insert(topic);
        sweep_.warnings.push_back(fmt::format("first at {}: {}", grid_.describe(swept.point), text));
      } else if (warned_of_.insert("more").second) {
        sweep_.warnings.push_back(
            fmt::format("there are more warnings from {} on; to see a point's own, run it alone with --set",
                        grid_.describe(swept.point)));
      }
    }
  }

  Findings finish() override {
    file_.reset();
    sweep_.title = grid_.study().title();
    sweep_.seed = grid_.study().definition().sampling.seed;
    sweep_.axes = grid_.axes();
    return {std::make_shared<SweepSummary>(std::move(sweep_)), grid_.tables()};
  }

  std::string sums() override { return count_ ? count_->sums() : ""; }
  void add_sums(std::string sums) override {
    if (count_) count_->add_sums(std::move(sums));
  }

  std::string position() override { return pack(point_, sweep_, warned_of_, count_ ? pack(*count_) : ""); }

  void set_position(std::string position) override {
    std::string within_point;
    unpack(std::move(position), point_, sweep_, warned_of_, within_point);
    if (within_point.empty()) return;
    count_ = std::make_unique<YieldCount>(grid_.study_at(point_));
    unpack(within_point, *count_);
  }

 private:
  void accelerate_point(JobControl& control) {
    Engine& engine = count_->engine;
    const auto shared = shared_.find(family_of(engine.study()));
    const bool is_shared = shared != shared_.end();
    if (engine.study().varied.empty() && engine.study().section.model == SectionModel::field)
      engine.remember_in(control.solves);
    control.prepare(engine, {engine.study().sampling.samples}, is_shared ? &shared->second : nullptr);
  }

  SweepGrid grid_;
  std::map<std::string, SolverPlan> shared_;  ///< By family.
  uint64_t point_ = 0;
  std::unique_ptr<YieldCount> count_;  ///< Of the point in hand, once it is begun.
  SweepSummary sweep_;                 ///< The points that were taken so far.
  std::set<std::string> warned_of_;    ///< The topics of the warnings so far.
  std::unique_ptr<SweepFile> file_;
};

void write_sweep(const Hdf5Node& file, const std::filesystem::path& path) {
  std::vector<CsvColumn> columns;
  const auto add = [&](std::initializer_list<const char*> names) {
    for (const char* name : names) {
      if (file.has_child(name)) columns.push_back({name, file.child(name)});
    }
  };
  add({"yield", "yield_low", "yield_high", "samples", "invalid"});
  for (const std::string group : {"limits", "worst", "scalars"}) {
    for (const std::string& name : file.child(group).children())
      add_columns(file, fmt::format("{}/{}", group, name),
                  fmt::format("{}{} ", group == "worst" ? "worst " : "", name), columns);
  }
  add({"unsolved", "assembly_yield", "assembly_yield_low", "assembly_yield_high", "width", "height",
       "cutoff"});
  for (const std::string& name :
       file.has_child("conditions") ? file.child("conditions").children() : std::vector<std::string>())
    add_columns(file, "conditions/" + name, "in " + name + " ", columns);
  write_grid_rows(read_swept_keys(file), columns, path);
}

}  // namespace

Analysis sweep_analysis() {
  const auto over = [](const Axis& axis) {
    return [&axis](const Hdf5Node& file, const std::filesystem::path& csv) {
      write_statistics(file, axis, read_swept_keys(file), csv);
    };
  };
  return {.kind = {"sweep", "sweep"},
          .help = "The yield and the statistics over the study's [[sweep]] grid and [[variant]] designs",
          .ending = "-sweep.h5",
          .tables = {{"sweep", write_sweep},
                     {"statistics", over(kFrequencyAxis)},
                     {"tdr", over(kTimeAxis), [](const Hdf5Node& file) { return file.has_child("time"); }}},
          .blank_summary = blank<SweepSummary>,
          .make_job = [](const Study& study) -> std::unique_ptr<Job> {
            return std::make_unique<SweepJob>(study);
          }};
}

}  // namespace twinyield
