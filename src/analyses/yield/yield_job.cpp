#include "analyses/yield/yield_job.h"

#include "analyses/yield/layout.h"
#include "analyses/yield/yield_count.h"
#include "engine/population.h"
#include "jobs/packing.h"
#include "jobs/run_job.h"
#include "results/table_accounts.h"

namespace twinyield {
namespace {

class YieldJob final : public Job {
 public:
  YieldJob(const Study& study, ResultAddition add_to_result)
      : count_(study), layout_(layout_of(study.definition())), add_to_result_(std::move(add_to_result)) {}

  [[nodiscard]] uint64_t result_bytes() const override { return layout_.expected_bytes(); }
  [[nodiscard]] uint64_t useful_shards() const override { return layout_.samples; }

  void prepare(const Shard& /*shard*/, JobControl& control) override {
    control.notice(count_.engine.accelerate(control.solves, control.set_up_loop()).warning);
  }

  void solve(const Shard& shard, JobControl& control, const ShardWriter& keep) override {
    count_.solve(shard, control, [&](const CableRows& rows) { keep ? keep(pack(rows)) : take(rows); });
  }

  void lay_out(const Hdf5Node& result) override {
    result_ = &result;
    file_ = std::make_unique<YieldFile>(result, layout_);
  }

  void take(std::string record) override {
    CableRows rows;
    unpack(std::move(record), rows);
    take(rows);
  }

  void finish() override {
    YieldFindings found = count_.findings();
    if (add_to_result_) add_to_result_(*result_, found.summary);
    file_->finish(found.statistics, found.summary);
    file_.reset();
    result_->set("balanced",
                 uint64_t{all_are_balanced(count_.engine.study()) && count_.engine.study().fixtures.empty()});
    write_table_accounts(*result_, count_.engine.study().tables);
  }

  std::string sums() override { return count_.spectra.packed(); }
  void add_sums(std::string sums) override { count_.spectra.add_packed(std::move(sums)); }
  std::string position() override { return pack(count_.blocks_done, count_.tally); }
  void set_position(std::string position) override {
    unpack(std::move(position), count_.blocks_done, count_.tally);
  }

 private:
  void take(const CableRows& rows) {
    file_->write(rows);
    count_.tally.add(rows);
  }

  YieldCount count_;
  YieldLayout layout_;
  ResultAddition add_to_result_;
  const Hdf5Node* result_ = nullptr;
  std::unique_ptr<YieldFile> file_;
};

}  // namespace

std::unique_ptr<Job> make_yield_job(const Study& study, ResultAddition add_to_result) {
  return std::make_unique<YieldJob>(study, std::move(add_to_result));
}

YieldSummary run_yield(const Study& study, const YieldOptions& options) {
  run_job(*make_yield_job(study), ResultKind::yield, study, {options});
  return read_summary(options.output);
}

}  // namespace twinyield
