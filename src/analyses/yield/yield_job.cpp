#include "analyses/yield/yield_job.h"

#include <fmt/format.h>

#include "analyses/analysis.h"
#include "analyses/yield/columns.h"
#include "analyses/yield/csv_tables.h"
#include "analyses/yield/layout.h"
#include "analyses/yield/row_digest.h"
#include "analyses/yield/yield_count.h"
#include "engine/population.h"
#include "engine/waveguide_modes.h"
#include "jobs/packing.h"
#include "study/edits.h"

namespace twinyield {
namespace {

void warn_of_failing_design(const Engine& engine, YieldFindings& found) {
  const StudyDefinition& study = engine.study();
  // A variation along the cable is a tolerance too, and is part of the nominal cable.
  if (study.varied.empty() || !study.along.empty() ||
      std::ranges::none_of(found.nominal_margins, [](double margin) { return margin < 0; }))
    return;
  const CableRows tightest = engine.evaluate({cable_without_spread(study)});
  for (size_t l = 0; l < found.nominal_margins.size(); ++l) {
    if (tightest.status[0] != 0 || std::max(found.nominal_margins[l], tightest.margins[l][0]) >= 0) continue;
    found.summary.warnings.push_back(
        fmt::format("even the nominal cable fails limit.{}, so tighter tolerances will not mend that; check "
                    "the design with `twinyield solve`",
                    found.summary.limits[l].name));
  }
}

/// Its records are the rows of a block, and its sums the statistics over frequency. With `output.per_cable =
/// false`, a shard has instead one record for each part, which counts all its rows.
class YieldJob final : public Job {
 public:
  explicit YieldJob(const Study& study, std::shared_ptr<RunSummary> summary = std::make_shared<RunSummary>(),
                    std::function<void(YieldSummary&)> conclude = {}, Preparation prepare = {})
      : count_(study),
        summary_(std::move(summary)),
        conclude_(std::move(conclude)),
        prepare_(std::move(prepare)) {
    for (size_t part = 0; part < count_.parts(); ++part) {
      const Engine& engine = count_.engine_of(part);
      layouts_.push_back(layout_of(engine.study(), &engine));
      if (!layouts_.front().per_cable) digests_.emplace_back(engine.study());
    }
  }

  [[nodiscard]] ResultSize result_size() const override { return result_size_of(count_.engine.study()); }
  [[nodiscard]] uint64_t memory_bytes(size_t threads) const override {
    return memory_of_run(count_.engine.study(), threads);
  }
  [[nodiscard]] uint64_t useful_shards() const override {
    return (layouts_.front().samples - 1) / count_.engine.largest_block() + 1;
  }

  void prepare(const Shard& /*shard*/, JobControl& control) override {
    prepare_ ? prepare_(count_.engine, control) : control.prepare(count_.engine, {layouts_.front().samples});
  }

  void solve(const Shard& shard, JobControl& control, const ShardWriter& keep) override {
    count_.solve(shard, control, [&](const CableRows& rows) {
      keep&& digests_.empty() ? keep(pack(rows)) : take_rows(rows);
    });
    for (size_t part = 0; keep && part < digests_.size(); ++part)
      keep(pack(part, pack(count_.tallies[part], digests_[part])));
  }

  void stream_to(const Hdf5Node& result) override {
    files_.emplace_back(result, layouts_.front());
    const Hdf5Node conditions = count_.parts() > 1 ? result.add_group("conditions") : Hdf5Node();
    for (const Condition& condition : count_.engine.study().conditions)
      files_.emplace_back(groups_.emplace_back(conditions.add_group(condition.name)),
                          layouts_[files_.size()]);
  }

  void take(const std::string& record) override {
    if (digests_.empty()) {
      CableRows rows;
      unpack(record, rows);
      return take_rows(rows);
    }
    size_t part = 0;
    std::string counted;
    unpack(record, part, counted);
    Tally tally(count_.engine_of(part).study());
    RowDigest digest(count_.engine_of(part).study());
    unpack(std::move(counted), tally, digest);
    count_.tallies[part].merge(tally);
    digests_[part].merge(std::move(digest));
  }

  Findings finish() override {
    YieldFindings found = count_.findings();
    warn_of_failing_design(count_.engine, found);
    for (size_t part = 0; part < count_.parts(); ++part) {
      const StudyDefinition& study = count_.engine_of(part).study();
      YieldSummary& own = part == 0 ? found.summary : found.summary.conditions[part - 1];
      own.cutoff = cutoff_of(study);
      for (size_t l = 0; l < study.limits.size(); ++l)
        own.limits[l].is_above_cutoff = reaches_above_cutoff(study.limits[l], study);
      if (files_.empty()) continue;
      files_[part].write_statistics(found.statistics[part], all_are_balanced(study) && !study.has_fixtures());
      if (!digests_.empty()) digests_[part].write(files_[part], own);
    }
    files_.clear();
    groups_.clear();
    summary_->yield = std::move(found.summary);
    if (conclude_) conclude_(summary_->yield);
    const YieldSummary& run = summary_->yield;
    std::tie(summary_->title, summary_->seed, summary_->warnings) =
        std::tie(run.title, run.seed, run.warnings);
    return {summary_, count_.engine.study().tables};
  }

  std::string sums() override { return count_.sums(); }
  void add_sums(std::string sums) override { count_.add_sums(std::move(sums)); }
  std::string position() override {
    std::vector<std::string> digests(digests_.size());
    std::ranges::transform(digests_, digests.begin(), [](RowDigest& digest) { return pack(digest); });
    return pack(count_, digests);
  }
  void set_position(std::string position) override {
    std::vector<std::string> digests;
    unpack(std::move(position), count_, digests);
    for (size_t part = 0; part < digests_.size(); ++part) unpack(std::move(digests.at(part)), digests_[part]);
  }

 private:
  void take_rows(const CableRows& rows) {
    for (size_t part = 0; part < count_.parts(); ++part) {
      if (!digests_.empty()) digests_[part].add(YieldCount::rows_of(part, rows));
      if (!files_.empty() && digests_.empty()) files_[part].write(YieldCount::rows_of(part, rows));
    }
    count_.count(rows);
  }

  YieldCount count_;
  std::shared_ptr<RunSummary> summary_;
  std::function<void(YieldSummary&)> conclude_;
  Preparation prepare_;
  // These have one for each part of the count. A condition's group is laid out as the result itself is.
  std::vector<YieldLayout> layouts_;
  std::deque<RowDigest> digests_;  ///< None if the result has a row for each cable.
  std::deque<Hdf5Node> groups_;
  std::deque<YieldFile> files_;
};

void write_cables(const Hdf5Node& file, const std::filesystem::path& path) {
  if (!has_every_row(file))
    throw InputError(
        "this result has no row for each cable, as output.per_cable is false; it has the table worst_cables");
  write_cable_rows(file, path);
}

void write_worst_cables(const Hdf5Node& file, const std::filesystem::path& path) {
  if (has_every_row(file))
    throw InputError("this result has a row for every cable; sort the table cables instead");
  write_cable_rows(worst_cables_in(file), path);
}

}  // namespace

Analysis yield_analysis() {
  const auto over = [](const Axis& axis) {
    return [&axis](const Hdf5Node& file, const std::filesystem::path& csv) {
      write_statistics(file, axis, {}, csv);
    };
  };
  return {.kind = {},
          .help = "Run the yield study",
          .ending = ".h5",
          .tables = {{"statistics", over(kFrequencyAxis)},
                     {"tdr", over(kTimeAxis), [](const Hdf5Node& file) { return file.has_child("time"); }},
                     {"cables", write_cables, has_every_row},
                     {"worst_cables", write_worst_cables,
                      [](const Hdf5Node& file) { return !has_every_row(file); }}},
          .blank_summary = blank<RunSummary>,
          .make_job = [](const Study& study) -> std::unique_ptr<Job> {
            return std::make_unique<YieldJob>(study);
          }};
}

Findings run_new_study(const Study& study, JobOptions options, std::shared_ptr<RunSummary> summary,
                       const std::function<void(YieldSummary&)>& conclude) {
  options.seconds_between_checkpoints = 0;
  YieldJob job(study, std::move(summary), conclude);
  Findings findings = run_job(job, study, options).value_or(Findings());
  findings.new_study = study;
  return findings;
}

Findings run_prepared(const Study& study, Preparation prepare, const JobOptions& options) {
  YieldJob job(study, std::make_shared<RunSummary>(), {}, std::move(prepare));
  return run_job(job, study, options).value_or(Findings());
}

YieldSummary run_in_memory(const Study& study, YieldOptions options) {
  options.output.clear();
  return run_yield(study, options);
}

YieldSummary run_yield(const Study& study, const YieldOptions& options) {
  return *analyse(yield_analysis(), study, {{options}}).summary->run();
}

}  // namespace twinyield
