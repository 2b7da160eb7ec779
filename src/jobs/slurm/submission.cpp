#include "jobs/slurm/submission.h"

#include <fmt/format.h>

#include <fstream>

#include "files/pending_file.h"
#include "files/version.h"
#include "jobs/shards.h"
#include "study/size_limits.h"
#include "text/shell.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr std::string_view kIdentityFile = "twinyield-job";

}  // namespace

Submission::Submission(const std::filesystem::path& result, JobIdentity identity, bool has_field_solves)
    : result_(std::filesystem::absolute(result)),
      folder_(result_.string() + ".shards"),
      identity_(std::move(identity)),
      has_field_solves_(has_field_solves) {}

std::filesystem::path Submission::log_of(uint64_t first_shard, uint64_t task) const {
  return folder_ / fmt::format("shard-{}+{}.log", first_shard, task);
}

std::string Submission::output_option(std::optional<uint64_t> first_shard) const {
  std::string folder = folder_;
  // Slurm's --output pattern cannot express a backslash in a path. The scripts open their logs themselves, so
  // only Slurm's own messages are lost.
  if (folder.find('\\') != std::string::npos) return "--output=/dev/null";
  replace_all(folder, "%", "%%");
  return fmt::format("--output={}/{}.log", folder,
                     first_shard ? fmt::format("shard-{}+%a", *first_shard) : "merge");
}

std::map<std::string, std::string> Submission::scripts() const {
  constexpr std::string_view kShard = R"(exec >>"shard-$1+$SLURM_ARRAY_TASK_ID.log" 2>&1
shard=$(($1 + SLURM_ARRAY_TASK_ID))
exec {} {} study.toml --shard "$shard/{}" --resume{} -o "$shard.shard"
)";
  const std::string program = shell_word(std::filesystem::read_symlink("/proc/self/exe"));
  const std::string start = fmt::format("#!/bin/sh\nset -eu\ncd {}\n", shell_word(folder_));
  return {{"shard.sh", start + fmt::format(kShard, program, command_of(identity_.kind), identity_.shard.count,
                                           has_field_solves_ ? " --field-solves field-solves" : "")},
          {"merge.sh", start + fmt::format("exec >>merge.log 2>&1\n{} merge ./*.shard -o {}\nrm ./*.shard\n",
                                           program, shell_word(result_))}};
}

bool Submission::result_exists() const {
  try {
    return reading_result(result_, [&](const Hdf5Node& file) {
      return program_identity(file.text("version"), file.text("commit")) == identity_.program &&
             kind_of(file) == identity_.kind && file.child("study").read_text() == identity_.study;
    });
  } catch (const InputError&) {
    return false;
  }
}

std::vector<uint64_t> Submission::missing_shards() const {
  std::vector<uint64_t> missing;
  for (JobIdentity wanted = identity_; wanted.shard.index < wanted.shard.count; ++wanted.shard.index) {
    if (!is_whole_shard(folder_ / fmt::format("{}.shard", wanted.shard.index), wanted))
      missing.push_back(wanted.shard.index);
  }
  return missing;
}

void Submission::require_free(bool earlier_jobs_are_queued) const {
  if (!std::filesystem::is_directory(folder_.parent_path()))
    throw InputError("cannot write " + result_.string() + ": its folder does not exist");
  if (!std::filesystem::exists(folder_) ||
      (std::filesystem::is_directory(folder_) && std::filesystem::is_empty(folder_)))
    return;
  if (!std::filesystem::exists(folder_ / kIdentityFile))
    throw InputError(folder_.string() +
                     " exists and is not from twinyield submit, so it is left alone; choose another name");
  const std::string difference =
      JobIdentity::from_record(read_bytes(folder_ / kIdentityFile, 10 * kMaxStudyBytes))
          .difference_from(identity_);
  bool unfinished = earlier_jobs_are_queued;
  for (const auto& entry : std::filesystem::directory_iterator(folder_))
    unfinished = unfinished || entry.path().filename().string().find(".shard") != std::string::npos;
  if (unfinished && !difference.empty())
    throw InputError(
        fmt::format("{} holds unfinished work of {}; choose another name, or cancel its jobs and remove it",
                    folder_.string(), difference));
}

void Submission::write_files() const {
  std::filesystem::create_directory(folder_);
  PendingFile(folder_ / kIdentityFile).commit(identity_.record());
  PendingFile(folder_ / "study.toml").commit(identity_.study);
  for (const auto& [name, text] : scripts()) PendingFile(folder_ / name).commit(text);
}

Submission::Jobs Submission::jobs() const {
  Jobs jobs;
  std::ifstream lines(folder_ / "jobs");
  for (std::string kind, job; lines >> kind >> job;) {
    if (kind == "merge") {
      jobs.merge = job;
    } else {
      lines >> jobs.arrays[job];
    }
  }
  return jobs;
}

void Submission::record(const Jobs& jobs) const {
  std::string text;
  for (const auto& [job, first_shard] : jobs.arrays) text += fmt::format("array {} {}\n", job, first_shard);
  PendingFile(folder_ / "jobs").commit(jobs.merge.empty() ? text : text + "merge " + jobs.merge + "\n");
}

}  // namespace twinyield
