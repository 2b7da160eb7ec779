#include "study/toml/trade_notation.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "study/toml/reader.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {
namespace {

std::string without_punctuation(std::string_view text) {
  constexpr std::string_view kPunctuation = " ,;:=@()";
  const size_t first = text.find_first_not_of(kPunctuation);
  if (first == std::string_view::npos) return "";
  return std::string(text.substr(first, text.find_last_not_of(kPunctuation) - first + 1));
}

/// Returns the mean, the tolerance and any Cpk, or nothing if the text has no number before a plus-or-minus
/// sign.
std::vector<Node> split_tolerance(const Node& value) {
  if (value.kind != Node::Kind::text) return {};
  const std::string& text = value.value;
  size_t sign = std::string::npos;
  for (const std::string_view spelling : kPlusMinusSigns) sign = std::min(sign, text.find(spelling));
  if (sign == std::string::npos) return {};
  std::string mean = without_punctuation(text.substr(0, sign));
  if (mean.empty()) return {};
  std::string rest = text.substr(sign);
  remove_plus_minus(rest);
  const size_t cpk = lower_case(rest).find("cpk");
  std::string tolerance = without_punctuation(rest.substr(0, cpk));
  for (const std::string_view word : {" at", " with"}) {
    if (tolerance.ends_with(word))
      tolerance = without_punctuation(tolerance.substr(0, tolerance.size() - word.size()));
  }
  std::erase(tolerance, ')');
  // One unit may serve both numbers, on whichever side it stands. A gauge or a percentage serves only its
  // own.
  const std::string mean_unit(read_number(mean).rest);
  const std::string tolerance_unit(read_number(tolerance).rest);
  if (mean_unit.empty() && !tolerance_unit.empty() && tolerance_unit != "%") mean += " " + tolerance_unit;
  if (tolerance_unit.empty() && !mean_unit.empty() && lower_case(mean_unit) != "awg")
    tolerance += " " + mean_unit;
  std::vector<Node> parts{{Node::Kind::text, "mean", mean, {}, value.origin},
                          {Node::Kind::text, "tolerance", tolerance, {}, value.origin}};
  if (cpk != std::string::npos)
    parts.push_back({Node::Kind::text, "cpk", without_punctuation(rest.substr(cpk + 3)), {}, value.origin});
  return parts;
}

/// Returns the least and the greatest value as texts, or nothing if the two parts are not of one kind.
std::optional<std::array<std::string, 2>> ends_of(std::string middle, std::string tolerance) {
  const std::optional<double> metres = remove_per_length(middle);
  const bool is_share = tolerance.ends_with('%');
  if (!is_share && remove_per_length(tolerance) != metres) return std::nullopt;
  for (const Dimension dimension : {Dimension::impedance, Dimension::time, Dimension::loss}) {
    if (unit_size(read_number(middle).rest, dimension) == 0) continue;
    try {
      const double value = parse_quantity(middle, {dimension});
      const double width = is_share ? parse_quantity(tolerance, {Dimension::none}) * value
                                    : parse_quantity(tolerance, {dimension});
      if (width == 0 || read_number(tolerance).value() < 0) break;
      const auto text = [&](double end) {
        return format_quantity(end, dimension, 12) + (metres ? fmt::format("/{} m", *metres) : "");
      };
      return std::array{text(value - std::abs(width)), text(value + std::abs(width))};
    } catch (const QuantityError&) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace

void expand_centred_limit(Node& limit, const Key& schema, Problems& problems) {
  translate_trade_notation(limit, schema, "limit.", problems);
  for (const std::string key : {"within", "min", "max"}) {
    if (limit.find(key) == nullptr) continue;
    const Node stated = *limit.find(key);
    const std::vector<Node> parts = split_tolerance(stated);
    const bool is_number =
        !parts.empty() && read_number(parts[0].value).reading != TypedNumber::Reading::none;
    const auto ends = is_number && parts.size() == 2 ? ends_of(parts[0].value, parts[1].value) : std::nullopt;
    if (!ends && key != "within") continue;
    limit.erase(key);
    const Field field(&stated, "limit." + key, stated.origin, problems);
    if (!ends) return field.reject(R"(must be a value and its tolerance, as "92 ± 4 ohm" or "92 ohm ± 5 %")");
    if (limit.find("min") != nullptr || limit.find("max") != nullptr)
      return field.reject("gives both bounds, so it cannot stand beside another min or max");
    limit.set({Node::Kind::text, "min", (*ends)[0], {}, stated.origin});
    return limit.set({Node::Kind::text, "max", (*ends)[1], {}, stated.origin});
  }
}

bool holds_inputs(std::string_view table) {
  const Key* key = core_schema().find(table);
  return key != nullptr && key->is_part();
}

bool is_fixed_distribution(const Node& value) {
  const Node* kind = value.find("distribution");
  return kind != nullptr && lower_case(trim(kind->value)) == "fixed";
}

std::string own_key(std::string_view key) {
  const std::vector<std::string_view> parts = split(key, '.');
  std::string own;
  for (size_t i = 0; i < parts.size(); ++i) {
    const Key* input =
        i > 0 && holds_inputs(parts[i - 1]) ? core_schema().find(parts[i - 1])->find(parts[i]) : nullptr;
    own.append(i == 0 ? "" : ".").append(input != nullptr ? input->name : parts[i]);
  }
  return own;
}

void expand_tolerance(Node& value, const std::string& path, Problems& problems) {
  if (is_fixed_distribution(value)) {
    const Node* mean = value.find("mean");
    if (mean == nullptr || !mean->is_scalar() || value.children.size() > 2) {
      return problems.add(
          path, value.origin,
          fmt::format(
              R"({} is fixed, so it takes a mean and nothing else, as {{ distribution = "fixed", mean = ... }})",
              path));
    }
    Node plain = *mean;
    plain.key = value.key;
    value = std::move(plain);
  }
  const Node* mean = value.kind == Node::Kind::table ? value.find("mean") : &value;
  if (mean == nullptr) mean = value.find("value");
  std::vector<Node> parts = mean != nullptr ? split_tolerance(*mean) : std::vector<Node>();
  if (parts.empty()) return;
  if (value.kind == Node::Kind::table) value.erase(std::string(mean->key));
  value.kind = Node::Kind::table;
  value.value.clear();
  for (Node& part : parts) {
    if (value.find(part.key) != nullptr) {
      problems.add(path, part.origin, fmt::format("{} has its {} twice", path, part.key));
    } else {
      value.children.push_back(std::move(part));
    }
  }
}

void translate_trade_notation(Node& table, const Key& schema, const std::string& prefix, Problems& problems) {
  for (Node& child : table.children) {
    const Key* key = schema.find(child.key);
    if (key == nullptr) continue;
    const std::string path = prefix + key->name;
    if (key->name != child.key && table.find(key->name) != nullptr) {
      problems.add(
          path, child.origin,
          fmt::format("{}{} is another name for {}; give only one of them", prefix, child.key, path));
    }
    child.key = key->name;
    if (key->type == Key::Type::input) expand_tolerance(child, path, problems);
    if (key->type != Key::Type::table) continue;
    for (Node& entry : child.kind == Node::Kind::list ? std::span(child.children) : std::span(&child, 1))
      translate_trade_notation(entry, *key, path + ".", problems);
  }
}

}  // namespace twinyield
