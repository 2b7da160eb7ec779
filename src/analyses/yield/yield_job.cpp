#include "analyses/yield/yield_job.h"

#include "analyses/yield/layout.h"
#include "analyses/yield/yield_count.h"
#include "engine/population.h"
#include "jobs/packing.h"
#include "jobs/run_job.h"

namespace twinyield {
namespace {

class YieldJob final : public Job {
 public:
  YieldJob(const Study& study, Conclusion conclude)
      : count_(study),
        layout_(layout_of(study.definition(), &count_.engine)),
        conclude_(std::move(conclude)) {}

  [[nodiscard]] uint64_t result_bytes() const override { return layout_.expected_bytes(); }
  [[nodiscard]] uint64_t useful_shards() const override {
    return layout_.samples / count_.engine.study().pairs();
  }

  void prepare(const Shard& /*shard*/, JobControl& control) override {
    control.accelerate(count_.engine, {layout_.samples});
  }

  void solve(const Shard& shard, JobControl& control, const ShardWriter& keep) override {
    count_.solve(shard, control, [&](const CableRows& rows) { keep ? keep(pack(rows)) : take_rows(rows); });
  }

  void stream_to(const Hdf5Node& result) override { file_ = std::make_unique<YieldFile>(result, layout_); }

  void take(const std::string& record) override {
    CableRows rows;
    unpack(record, rows);
    take_rows(rows);
  }

  Findings finish() override {
    const StudyDefinition& study = count_.engine.study();
    YieldFindings found = count_.findings();
    if (file_) file_->write_statistics(found.statistics, all_are_balanced(study) && study.fixtures.empty());
    file_.reset();
    Findings findings{std::move(found.summary), study.tables};
    if (conclude_) conclude_(findings);
    return findings;
  }

  std::string sums() override { return count_.statistics.packed(); }
  void add_sums(std::string sums) override { count_.statistics.add_packed(std::move(sums)); }
  std::string position() override { return pack(count_.blocks_done, count_.tally); }
  void set_position(std::string position) override {
    unpack(std::move(position), count_.blocks_done, count_.tally);
  }

 private:
  void take_rows(const CableRows& rows) {
    if (file_) file_->write(rows);
    count_.tally.add(rows);
  }

  YieldCount count_;
  YieldLayout layout_;
  Conclusion conclude_;
  std::unique_ptr<YieldFile> file_;
};

}  // namespace

std::unique_ptr<Job> make_yield_job(const Study& study, Conclusion conclude) {
  return std::make_unique<YieldJob>(study, std::move(conclude));
}

FindingsWithStudy run_new_study(const Study& study, ResultKind kind, const YieldOptions& options,
                                const Conclusion& conclude) {
  const JobOptions unbroken{.common = options, .seconds_between_checkpoints = 0};
  return {run_job(*make_yield_job(study, conclude), kind, study, unbroken).value_or(Findings()), study};
}

YieldSummary run_in_memory(const Study& study, YieldOptions options) {
  options.output.clear();
  return run_yield(study, options);
}

YieldSummary run_yield(const Study& study, const YieldOptions& options) {
  return std::get<YieldSummary>(
      run_job(*make_yield_job(study), ResultKind::yield, study, {options}).value_or(Findings()).summary);
}

}  // namespace twinyield
