#include "analyses/allocation/options.h"

#include <set>

#include "study/toml/passes.h"

namespace twinyield {
namespace {

template <class Read>
std::map<std::string, double> read_by_input(const Field& table, const StudyDefinition& study, Read read) {
  std::map<std::string, double> values;
  for_each_input(table, [&](const Field& field, const std::string& key) {
    if (const VariedInput* varied = find_source(field, key, study))
      values[varied->source] = read(field, *varied->input).value_or(0);
  });
  return values;
}

/// Reads a standard deviation, or a table that says what it is.
std::optional<double> read_floor(const Field& field, const Input& input, double usual_cpk) {
  const auto spread = [&](const Field& value) {
    return value.quantity({difference_of(input.dimension)}, {0, input.high});
  };
  if (!field.is(Node::Kind::table)) return spread(field);
  static const Key kForm =
      keys::table("", "",
                  {*distribution_schema().find("sigma"), *distribution_schema().find("tolerance"),
                   *distribution_schema().find("cpk")});
  const Field table(&field.node(), field.path(), field.origin(), field.problems(), &kForm);
  table.check_table("normal");
  if (table["sigma"]) return spread(table["sigma"]);
  const double cpk = table["cpk"].quantity().value_or(usual_cpk);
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

AllocationOptions read_allocation(const Field& table, const StudyDefinition& study) {
  AllocationOptions options{read_target_yield(table["yield"]).value_or(0), study.setting("allocate.cpk"),
                            table["yield_of"].choice().value_or(study.assembly ? 1 : 0) == 1};
  if (options.is_of_assemblies && !study.assembly)
    table["yield_of"].reject("needs an [assembly], with its number of pairs");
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
  return options;
}

}  // namespace

Key allocation_keys() {
  using namespace keys;
  // clang-format off
  return table("allocate", "what `allocate` aims at", {
    text("yield", "the target, as 0.999, \"99.9 %\" or 99.9").by_default("0.999"),
    choice("yield_of", {"pair", "assembly"}, "whose yield that is; by default the assembly's, if the study has one"),
    number("cpk", {0.01, 100}, "the process capability at which the tolerances are stated").by_default("1.33"),
    text("fixed", "the inputs whose spreads must stay as they are").list(),
    of_type(Key::Type::free, "together", "lists of inputs whose spreads are scaled by one factor"),
    of_type(Key::Type::by_input, "weight", "how costly it is to tighten each input; by default 1"),
    of_type(Key::Type::by_input, "floor", "the least spread of each input, as a sigma or as a tolerance and cpk")})
    .aside().with(&Key::check, [](const Field& own, const StudyDefinition& study) { read_allocation(own, study); });
  // clang-format on
}

AllocationOptions allocation_options(const StudyDefinition& study) {
  return read_own_table(study, "allocate", read_allocation);
}

}  // namespace twinyield
