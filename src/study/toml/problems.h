#pragma once

#include <string>
#include <vector>

#include "study/toml/document.h"

namespace twinyield {

/// This holds the mistakes of a study, gathered so that they can all be reported at once.
class Problems {
 public:
  /// A mistake under [wire] is met twice, and kept once.
  void add(const Origin& origin, const std::string& what);
  /// Returns how many times `add` was called. It tells whether a step went wrong.
  [[nodiscard]] size_t count() const { return count_; }
  /// Throws an InputError with one line for each, in the order of the file.
  void throw_if_any() const;

 private:
  struct Problem {
    size_t line;
    std::string message;
  };
  std::vector<Problem> problems_;
  size_t count_ = 0;
};

}  // namespace twinyield
