#include "study/toml/file_fence.h"

#include "twinyield/error.h"

namespace twinyield {
namespace {

FileFence* standing_fence = nullptr;

}  // namespace

FileFence::FileFence() { standing_fence = this; }
FileFence::~FileFence() { standing_fence = nullptr; }

std::vector<std::filesystem::file_time_type> FileFence::dates() const {
  std::vector<std::filesystem::file_time_type> found;
  found.reserve(admitted_.size());
  std::error_code ignored;
  for (const std::string& file : admitted_) found.push_back(std::filesystem::last_write_time(file, ignored));
  return found;
}

void FileFence::ask_for(const std::filesystem::path& file) {
  if (standing_fence == nullptr) return;
  if (!standing_fence->is_closed_) standing_fence->admitted_.insert(file.string());
  if (standing_fence->admitted_.contains(file.string())) return;
  throw InputError(
      "the page reads only the files that the study named at the start; save the study with this name in it, "
      "and start `twinyield serve` again");
}

}  // namespace twinyield
