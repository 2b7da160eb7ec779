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
/// false`, a shard has one record instead, which counts all its rows.
class YieldJob final : public Job {
 public:
  explicit YieldJob(const Study& study, std::shared_ptr<RunSummary> summary = std::make_shared<RunSummary>(),
                    std::function<void(YieldSummary&)> conclude = {})
      : count_(study),
        layout_(layout_of(study.definition(), &count_.engine)),
        summary_(std::move(summary)),
        conclude_(std::move(conclude)) {
    if (!layout_.per_cable) digest_.emplace(count_.engine.study());
  }

  [[nodiscard]] ResultSize result_size() const override {
    return {layout_.expected_bytes(), layout_.how_to_shrink(), checkpoint_bytes(count_.engine.study())};
  }
  [[nodiscard]] uint64_t memory_bytes(size_t threads) const override {
    return memory_of_run(count_.engine.study(), threads);
  }
  [[nodiscard]] uint64_t useful_shards() const override {
    return (layout_.samples - 1) / count_.engine.largest_block() + 1;
  }

  void prepare(const Shard& /*shard*/, JobControl& control) override {
    control.prepare(count_.engine, {layout_.samples});
  }

  void solve(const Shard& shard, JobControl& control, const ShardWriter& keep) override {
    count_.solve(shard, control,
                 [&](const CableRows& rows) { keep && !digest_ ? keep(pack(rows)) : take_rows(rows); });
    if (keep && digest_) keep(pack(count_.tally, *digest_));
  }

  void stream_to(const Hdf5Node& result) override { file_ = std::make_unique<YieldFile>(result, layout_); }

  void take(const std::string& record) override {
    if (digest_) {
      Tally tally(count_.engine.study());
      RowDigest digest(count_.engine.study());
      unpack(record, tally, digest);
      count_.tally.merge(tally);
      digest_->merge(std::move(digest));
      return;
    }
    CableRows rows;
    unpack(record, rows);
    take_rows(rows);
  }

  Findings finish() override {
    const StudyDefinition& study = count_.engine.study();
    YieldFindings found = count_.findings();
    warn_of_failing_design(count_.engine, found);
    found.summary.cutoff = cutoff_of(study);
    for (size_t l = 0; l < study.limits.size(); ++l)
      found.summary.limits[l].is_above_cutoff = reaches_above_cutoff(study.limits[l], study);
    if (file_) file_->write_statistics(found.statistics, all_are_balanced(study) && !study.has_fixtures());
    if (file_ && digest_) digest_->write(*file_, found.summary);
    file_.reset();
    summary_->yield = std::move(found.summary);
    if (conclude_) conclude_(summary_->yield);
    const YieldSummary& run = summary_->yield;
    std::tie(summary_->title, summary_->seed, summary_->warnings) =
        std::tie(run.title, run.seed, run.warnings);
    return {summary_, study.tables};
  }

  std::string sums() override { return count_.statistics.packed(); }
  void add_sums(std::string sums) override { count_.statistics.add_packed(std::move(sums)); }
  std::string position() override {
    return pack(count_.blocks_done, count_.tally, digest_ ? pack(*digest_) : "");
  }
  void set_position(std::string position) override {
    std::string digest;
    unpack(std::move(position), count_.blocks_done, count_.tally, digest);
    if (digest_) unpack(std::move(digest), *digest_);
  }

 private:
  void take_rows(const CableRows& rows) {
    if (digest_) digest_->add(rows);
    if (file_ && !digest_) file_->write(rows);
    count_.tally.add(rows);
  }

  YieldCount count_;
  YieldLayout layout_;
  std::shared_ptr<RunSummary> summary_;
  std::function<void(YieldSummary&)> conclude_;
  std::optional<RowDigest> digest_;  ///< Present if the result has no row for each cable.
  std::unique_ptr<YieldFile> file_;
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

YieldSummary run_in_memory(const Study& study, YieldOptions options) {
  options.output.clear();
  return run_yield(study, options);
}

YieldSummary run_yield(const Study& study, const YieldOptions& options) {
  return *analyse(yield_analysis(), study, {{options}}).summary->run();
}

}  // namespace twinyield
