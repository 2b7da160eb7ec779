#pragma once

#include <stdexcept>

namespace twinyield {

/// The caller can mend this: a mistake in a study, a wrong option, a file of the wrong kind.
/// The message has one line for each mistake. Any other failure is a std::runtime_error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace twinyield
