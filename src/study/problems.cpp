#include "study/problems.h"

#include <algorithm>
#include <charconv>
#include <numeric>
#include <utility>

#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr size_t kMostReported = 100;

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t changed = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({changed, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

void Problems::add(const std::string& origin, const std::string& what) {
  ++count_;
  const std::string message = origin + ": " + what;
  if (problems_.size() > kMostReported ||
      std::ranges::find(problems_, message, &Problem::message) != problems_.end())
    return;
  size_t line = std::string::npos;
  std::from_chars(origin.data() + (origin.rfind(':') + 1), origin.data() + origin.size(), line);
  problems_.push_back({line, message});
}

void Problems::throw_if_any() const {
  if (problems_.empty()) return;
  std::vector<Problem> ordered = problems_;
  if (ordered.size() > kMostReported) ordered.back() = {std::string::npos, "and more"};
  std::ranges::stable_sort(ordered, {}, &Problem::line);
  std::string text;
  for (const Problem& problem : ordered) text += (text.empty() ? "" : "\n") + problem.message;
  throw InputError(text);
}

std::string one_of(std::span<const std::string> choices) {
  std::string text;
  for (size_t i = 0; i < choices.size(); ++i)
    text += (i == 0 ? "" : i + 1 == choices.size() ? " or " : ", ") + choices[i];
  return text;
}

std::string suggestion(std::string_view written, std::span<const std::string> choices) {
  if (choices.empty()) return "there is none to choose";
  written = written.substr(0, 64);
  const auto distance = [&](const std::string& choice) { return edit_distance(written, choice); };
  const std::string& nearest = *std::ranges::min_element(choices, {}, distance);
  if (distance(nearest) <= std::max<size_t>(2, nearest.size() / 3) && distance(nearest) < written.size()) {
    return "did you mean " + nearest + "?";
  }
  return "expected " + one_of(choices);
}

}  // namespace twinyield
