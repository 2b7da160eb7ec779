// These repairs are made to a study's text before the strict TOML parser sees it.
#pragma once

#include <string>
#include <string_view>

namespace twinyield {

/// Turns the backslashes of a quoted Windows path, which TOML would take for escapes, into slashes.
std::string with_forward_slashes(std::string_view text);

/// Undoes a word processor's curly quotes.
std::string with_plain_quotes(std::string text);

/// Throws an InputError on keys or brackets that nest deeper than any study, and could exhaust the stack.
void require_shallow(std::string_view text, const std::string& name);

}  // namespace twinyield
