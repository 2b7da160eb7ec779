#pragma once

#include <string>

namespace twinyield {

/// Spells a text in ASCII and on one line, for a comment in a file that a simulator reads.
std::string as_ascii(std::string text);

}  // namespace twinyield
