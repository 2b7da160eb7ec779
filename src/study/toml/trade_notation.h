// Rewrites what data sheets and drawings say into the study's own keys, before the study is read.
#pragma once

#include "study/schema/key.h"
#include "study/toml/document.h"
#include "study/toml/problems.h"

namespace twinyield {

/// Says whether a table at the top of a study is that of a part of the cable.
bool holds_inputs(std::string_view table);

bool is_fixed_distribution(const Node& value);

/// Replaces Dk and Df within a dotted key in lower case, as "wire.dk.sigma", by their own names.
std::string own_key(std::string_view key);

/// Turns a value such as "0.72 ± 0.01 mm, Cpk 1.33" into the table of a normal distribution. The value may
/// also be the `mean` of such a table, beside its `cpk`. A fixed distribution becomes its plain value, and
/// any other value is left as it is.
void expand_tolerance(Node& value, const std::string& path, Problems& problems);

/// Turns a bound of a [[limit]] such as "92 ± 4 ohm" into its `min` and its `max`.
void expand_centred_limit(Node& limit, const Key& schema, Problems& problems);

/// Gives each key within a table its own name in place of an alias, and expands each input's tolerance.
void translate_trade_notation(Node& table, const Key& schema, const std::string& prefix, Problems& problems);

}  // namespace twinyield
