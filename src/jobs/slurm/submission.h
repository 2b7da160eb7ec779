#pragma once

#include <map>

#include "jobs/identity.h"

namespace twinyield {

/// This is the folder beside a result in which its Slurm jobs work: the study, the scripts, the shards and
/// the logs.
class Submission {
 public:
  /// These are the jobs that were submitted last.
  struct Jobs {
    std::map<std::string, uint64_t> arrays;  ///< This holds the shard that each one's task 0 stands for.
    std::string merge;
  };

  Submission(const std::filesystem::path& result, JobIdentity identity, bool has_field_solves);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] std::filesystem::path field_solves() const { return folder_ / "field-solves"; }
  [[nodiscard]] std::filesystem::path log_of(uint64_t first_shard, uint64_t task) const;
  /// Returns sbatch's output option for an array, or with no shard for the merge.
  [[nodiscard]] std::string output_option(std::optional<uint64_t> first_shard) const;
  /// Returns the text of each shell script, by its file's name. The argument of shard.sh is the index of the
  /// shard that task 0 of the job array solves.
  [[nodiscard]] std::map<std::string, std::string> scripts() const;

  [[nodiscard]] bool result_exists() const;
  /// Returns the shards that are absent or incomplete.
  [[nodiscard]] std::vector<uint64_t> missing_shards() const;

  /// Throws an InputError if the folder holds unfinished work of another job, or was not made by `twinyield
  /// submit`.
  void require_free(bool earlier_jobs_are_queued) const;
  void write_files() const;

  [[nodiscard]] Jobs jobs() const;
  void record(const Jobs& jobs) const;

 private:
  std::filesystem::path result_;
  std::filesystem::path folder_;
  JobIdentity identity_;
  bool has_field_solves_;
};

}  // namespace twinyield
