#include "files/record_file.h"

#include <doctest/doctest.h>

#include <vector>

#include "scratch_folder.h"
#include "text/encoding.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

TEST_CASE("records read back as they were written, and any changed or missing byte is noticed") {
  const ScratchFolder folder;
  const std::filesystem::path path = folder.path() / "records";
  const std::vector<std::string> records{"first", "", std::string(40, '\0')};
  {
    PendingFile file(path);
    start_records(file, kShardSignature);
    for (const std::string& record : records) append_record(file, record);
    file.commit();
  }
  const auto read_all = [&] {
    RecordReader reader(path, kShardSignature);
    std::vector<std::string> found(records.size());
    for (std::string& record : found) record = reader.next();
    reader.require_end();
    return found;
  };
  CHECK(read_all() == records);
  const std::string whole = read_bytes(path, 1000);
  for (size_t at = 0; at < whole.size(); ++at) {
    std::string changed = whole;
    changed[at] = static_cast<char>(changed[at] ^ 0x10);
    for (const std::string& damaged : {changed, whole.substr(0, at)}) {
      std::ofstream(path, std::ios::binary) << damaged;
      CHECK_THROWS_AS(read_all(), InputError);
    }
  }
}

}  // namespace
}  // namespace twinyield
