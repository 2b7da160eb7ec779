#include "jobs/checkpoint.h"

#include <fmt/format.h>

#include "files/record_file.h"
#include "jobs/packing.h"
#include "simd/instruction_sets.h"

namespace twinyield {

std::filesystem::path checkpoint_of(const std::filesystem::path& output) {
  return output.string() + ".twinyield-checkpoint";
}

Checkpoint::Checkpoint(const std::filesystem::path& name, PendingFile& output, JobIdentity identity)
    : path_(checkpoint_of(name)),
      output_(output),
      identity_(std::move(identity)),
      instruction_sets_{instruction_set_in_use()} {}

bool Checkpoint::exists() const { return std::filesystem::exists(path_); }

bool Checkpoint::restore(JobState& job, SolveCache& solves) {
  // With no output, the job ended just before its checkpoint was to be removed.
  if (!exists() || output_.size() == 0) return false;
  output_.keep(true);
  try {
    RecordReader records(path_, kCheckpointSignature);
    const JobIdentity found = JobIdentity::from_record(records.next());
    std::string difference = found.difference_from(identity_);
    if (difference.empty() && found.shard != identity_.shard)
      difference = fmt::format("another shard, {}", found.shard.index);
    if (!difference.empty()) throw InputError(fmt::format("{} is of {}", path_.string(), difference));
    std::set<std::string> earlier_sets;
    SolveCache::Entries entries;
    unpack(records.next(), output_bytes_, earlier_sets, entries);
    if (output_.size() < output_bytes_) throw InputError(output_.path().string() + " is cut short");
    instruction_sets_.merge(earlier_sets);
    solves.add(std::move(entries));
    job.set_position(records.next());
    job.add_sums(records.next());
    return true;
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot resume: {}; leave out --resume to start afresh", error.what()));
  }
}

void Checkpoint::save(JobState& job, const SolveCache& solves) {
  PendingFile file(path_);
  start_records(file, kCheckpointSignature);
  append_record(file, identity_.record());
  append_record(file, pack(output_.size(), instruction_sets_, solves.entries()));
  append_record(file, job.position());
  append_record(file, job.sums());
  // The output must be on the disk before the checkpoint that counts on it.
  output_.flush();
  file.commit();
  output_.keep(true);
}

void Checkpoint::discard() {
  std::filesystem::remove(path_);
  std::filesystem::remove(path_.string() + std::string(kPendingSuffix));
}

}  // namespace twinyield
