#include "study/toml/problems.h"

#include <algorithm>

#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr size_t kMaxReported = 100;

}  // namespace

void Problems::add(const Origin& origin, const std::string& what) {
  ++count_;
  const std::string message = origin.locate(what);
  if (problems_.size() > kMaxReported ||
      std::ranges::find(problems_, message, &Problem::message) != problems_.end())
    return;
  problems_.push_back({origin.line > 0 ? origin.line : std::string::npos, message});
}

void Problems::throw_if_any() const {
  if (problems_.empty()) return;
  std::vector<Problem> ordered = problems_;
  if (ordered.size() > kMaxReported) ordered.back() = {std::string::npos, "and more"};
  std::ranges::stable_sort(ordered, {}, &Problem::line);
  std::string text;
  for (const Problem& problem : ordered) text += (text.empty() ? "" : "\n") + problem.message;
  throw InputError(text);
}

}  // namespace twinyield
