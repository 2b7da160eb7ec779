#include "fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    twinyield::try_input({reinterpret_cast<const char*>(data), size});
  } catch (const twinyield::InputError& error) {
    twinyield::require(*error.what() != '\0');
  }
  return 0;
}
