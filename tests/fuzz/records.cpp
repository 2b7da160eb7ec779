// The input is read as the records of a shard or a checkpoint.
#include <sys/mman.h>
#include <unistd.h>

#include "files/record_file.h"
#include "fuzzing.h"

void twinyield::try_input(const std::string& bytes) {
  static const int file = memfd_create("shard", 0);
  const std::string whole = std::string(kShardSignature) + bytes;
  require(ftruncate(file, 0) == 0 && pwrite(file, whole.data(), whole.size(), 0) == std::ssize(whole));
  RecordReader records("/proc/self/fd/" + std::to_string(file), kShardSignature);
  for (size_t read = 0;;) require((read += records.next().size() + 1) <= bytes.size());
}
