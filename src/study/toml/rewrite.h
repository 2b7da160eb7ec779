#pragma once

#include <string>

#include "study/toml/document.h"

namespace twinyield {

/// Returns the text of a study with as little changed as makes it parse to `wanted`. Its layout stays, and so
/// does every comment, even that of a line that goes. Throws an InputError if that cannot be done.
std::string rewritten(std::string text, const Node& wanted);

/// Says whether `written` states what `wanted` does, in any order of keys. It may lack an empty table or
/// list.
bool states(const Node& written, const Node& wanted);

}  // namespace twinyield
