// Rewrites what data sheets and drawings say into the study's own keys, before the study is read.
#pragma once

#include "study/toml/document.h"
#include "study/toml/problems.h"

namespace twinyield {

/// Replaces Dk and Df within a dotted key in lower case, as "wire.dk.sigma", by their own names.
std::string own_key(std::string_view key);

/// Turns a value such as "0.72 ± 0.01 mm, Cpk 1.33" into the table of a normal distribution. The value may
/// also be the `mean` of such a table, beside its `cpk`. Any other value is left as it is.
void expand_tolerance(Node& value, Problems& problems);

/// Does both to every input of a study.
void translate_trade_notation(Node& root, Problems& problems);

}  // namespace twinyield
