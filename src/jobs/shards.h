// A shard holds its identity, its job's records, an empty record, what it ran on and its field solves, and
// its sums.
#pragma once

#include <set>

#include "files/pending_file.h"
#include "jobs/identity.h"

namespace twinyield {

void start_shard(const PendingFile& file, const JobIdentity& identity);
void end_shard(const PendingFile& file, const std::set<std::string>& instruction_sets,
               const SolveCache& solves, const std::string& sums);

/// Reads the whole file, and returns true if it is an undamaged shard of this identity.
bool is_whole_shard(const std::filesystem::path& file, const JobIdentity& identity);

/// Merges shards that are given in any order, one record at a time. A folder stands for its files that end in
/// .shard. Throws an InputError that names each shard that is missing, given twice or from another job, or
/// else the first that is damaged.
Findings merge_shards(const std::vector<std::filesystem::path>& files, const JobFactory& make_job,
                      const YieldOptions& options);

}  // namespace twinyield
