#include "study/toml/read_relations.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>

#include "study/named_inputs.h"
#include "study/toml/read_distribution.h"
#include "study/toml/trade_notation.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

void reject_input(const Field& field, const std::string& key, const std::vector<std::string>& choices) {
  field.reject("does not name an input that varies in this study; " + suggestion(key, choices));
}

std::optional<size_t> read_dimension(const Field& field, const StudyDefinition& study) {
  const std::optional<std::string> written = field.text();
  if (!written) return std::nullopt;
  std::string key = own_key(lower_case(*written));
  if (key.starts_with("wire.")) {
    if (study.nominal.type == CableType::twinax) {
      field.reject("stands for both wires; name wire1 or wire2");
      return std::nullopt;
    }
    key.insert(4, "1");
  }
  std::vector<std::string> keys;
  for (const VariedInput& varied : study.varied) {
    if (varied.input->key == key) return keys.size();
    keys.push_back(varied.input->key);
  }
  reject_input(field, key, keys);
  return std::nullopt;
}

const VariedInput* find_source(const Field& field, const std::string& written, const StudyDefinition& study) {
  const std::string key = own_key(lower_case(written));
  std::vector<std::string> sources;
  for (const VariedInput& varied : study.varied) {
    if (varied.source == key) return &varied;
    if (std::ranges::find(sources, varied.source) == sources.end()) sources.push_back(varied.source);
  }
  reject_input(field, key, sources);
  return nullptr;
}

/// Visits a table by input, whose keys may be quoted ("wire.offset_x") or dotted (wire.offset_x).
void for_each_input(const Field& field, const std::function<void(const Field&, const std::string&)>& visit,
                    const std::string& key = "") {
  const bool is_whole_key = std::ranges::count(key, '.') >= (key.starts_with("along") ? 2 : 1);
  if (field.is(Node::Kind::table) && !is_whole_key) {
    for (const Node& child : field.node().children)
      for_each_input(field[child.key], visit, key.empty() ? child.key : key + "." + child.key);
  } else if (!key.empty()) {
    visit(field, key);
  } else if (field) {
    field.reject(R"(must be a table by input, as { "wire.offset_x" = ... })");
  }
}

template <class Read>
std::map<std::string, double> read_by_input(const Field& table, const StudyDefinition& study, Read read) {
  std::map<std::string, double> values;
  for_each_input(table, [&](const Field& field, const std::string& key) {
    if (const VariedInput* varied = find_source(field, key, study))
      values[varied->source] = read(field, *varied->input).value_or(0);
  });
  return values;
}

void read_centring_range(const Field& field, std::string key, StudyDefinition& study) {
  if (key.ends_with(".mean")) key.resize(key.rfind('.'));
  CentringRange range{key, {}, 0, 0};
  try {
    range.inputs = inputs_named(study, key);
  } catch (const InputError& error) {
    return field.problems().add(field.origin(), std::string("centre.vary: ") + error.what());
  }
  const std::vector<Field> ends = field.entries();
  if (ends.size() != 2)
    return field.reject(R"(must be the least and the greatest value, as ["0.6 mm", "0.9 mm"])");
  const Input& input = *range.inputs.front();
  const std::optional<double> first = ends[0].quantity(form_of(input), {input.low, input.high});
  const std::optional<double> second = ends[1].quantity(form_of(input), {input.low, input.high});
  if (!first || !second) return;
  // Wire gauges fall as the diameter grows, so the ends may come in either order.
  std::tie(range.low, range.high) = std::minmax(*first, *second);
  const auto overlaps = [&](const CentringRange& other) {
    return std::ranges::find_first_of(other.inputs, range.inputs) != other.inputs.end();
  };
  if (range.low == range.high) return field.reject("must be two different values");
  if (std::ranges::any_of(study.centring, overlaps))
    return field.reject("moves an input that an earlier key moves too");
  study.centring.push_back(std::move(range));
}

/// Reads a standard deviation, or a table that says what it is.
std::optional<double> read_floor(const Field& field, const Input& input, double usual_cpk) {
  const auto spread = [&](const Field& value) { return value.quantity({input.dimension}, {0, input.high}); };
  if (!field.is(Node::Kind::table)) return spread(field);
  if (field["sigma"]) {
    field.expect_table({"sigma"});
    return spread(field["sigma"]);
  }
  field.expect_table({"tolerance", "cpk"});
  const double cpk = field["cpk"].quantity({Dimension::none}, {0.01, 100}).value_or(usual_cpk);
  return spread(field["tolerance"].required("sigma, or tolerance")).value_or(0) / (3 * cpk);
}

/// Reads lists of inputs. A list of keys alone is one such list.
std::vector<std::vector<std::string>> read_together(const Field& field, const StudyDefinition& study) {
  std::vector<Field> lists = field.entries();
  if (!lists.empty() && !lists.front().is(Node::Kind::list)) lists = {field};
  std::vector<std::vector<std::string>> together;
  std::set<std::string> seen;
  for (const Field& list : lists) {
    if (list.entries().size() < 2)
      list.reject(R"(must list two inputs or more, as [["wire.offset_x", "wire.offset_y"]])");
    std::vector<std::string>& sources = together.emplace_back();
    for (const Field& entry : list.entries()) {
      const VariedInput* varied = find_source(entry, entry.text().value_or(""), study);
      if (varied == nullptr) continue;
      if (!seen.insert(varied->source).second)
        entry.reject("is listed twice; an input can be kept together with only one set of others");
      sources.push_back(varied->source);
    }
  }
  return together;
}

std::optional<double> read_target_yield(const Field& field) {
  const std::optional<std::string> written = field.text();
  if (!written) return std::nullopt;
  try {
    const double target = parse_yield(*written);
    if (target >= 0.01 && target <= 0.9999999) return target;
    field.reject("must be from 1 % to 99.99999 %");
  } catch (const QuantityError& error) {
    field.reject(error.what());
  }
  return std::nullopt;
}

}  // namespace

void read_correlations(const Field& list, StudyDefinition& study) {
  for (const Field& table : list.entries()) {
    table.expect_table({"inputs", "coefficient"});
    const auto coefficient =
        table["coefficient"].required("a number from -1 to 1").quantity({Dimension::none}, {-1, 1});
    const Field named = table["inputs"];
    const std::vector<Field> pair = named.entries();
    if (pair.size() != 2) {
      named.reject(R"(must be two keys, as ["wire1.permittivity", "wire2.permittivity"])");
      continue;
    }
    const std::optional<size_t> first = read_dimension(pair[0], study);
    const std::optional<size_t> second = read_dimension(pair[1], study);
    if (!first || !second || !coefficient) continue;
    const Correlation correlation{std::min(*first, *second), std::max(*first, *second), *coefficient};
    const auto same_pair = [&](const Correlation& other) {
      return other.first == correlation.first && other.second == correlation.second;
    };
    if (*first == *second) {
      named.reject("must be two different inputs");
    } else if (std::ranges::any_of(study.correlations, same_pair)) {
      named.reject("are already correlated by an earlier entry");
    } else {
      study.correlations.push_back(correlation);
    }
  }
}

void read_allocation(const Field& table, StudyDefinition& study) {
  table.expect_table({"yield", "yield_of", "cpk", "fixed", "together", "weight", "floor"});
  AllocationOptions& options = study.allocation;
  options.yield = read_target_yield(table["yield"]).value_or(options.yield);
  options.is_of_assemblies =
      table["yield_of"].choice({"pair", "assembly"}).value_or(study.assembly ? 1 : 0) == 1;
  if (options.is_of_assemblies && !study.assembly)
    table["yield_of"].reject("needs an [assembly], with its number of pairs");
  options.cpk = table["cpk"].quantity({Dimension::none}, {0.01, 100}).value_or(options.cpk);
  for (const Field& entry : table["fixed"].entries()) {
    if (const VariedInput* varied = find_source(entry, entry.text().value_or(""), study))
      options.fixed.push_back(varied->source);
  }
  options.together = read_together(table["together"], study);
  options.weights = read_by_input(table["weight"], study, [](const Field& field, const Input& /*input*/) {
    return field.quantity({Dimension::none}, {1e-9, 1e9});
  });
  options.floors = read_by_input(table["floor"], study, [&](const Field& field, const Input& input) {
    return read_floor(field, input, options.cpk);
  });
}

void read_centring(const Field& root, StudyDefinition& study) {
  if (root["centre"] && root["center"])
    root["center"].reject("is another spelling of [centre]; keep one of them");
  const Field table = root[root["center"] ? "center" : "centre"];
  table.expect_table({"vary"});
  for_each_input(table["vary"], [&](const Field& field, const std::string& key) {
    read_centring_range(field, own_key(lower_case(key)), study);
  });
}

}  // namespace twinyield
