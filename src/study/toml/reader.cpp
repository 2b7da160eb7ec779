#include "study/toml/reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "text/text.h"

namespace twinyield {

void Field::reject(const std::string& complaint) const {
  const std::string value = node_ == nullptr ? "" : " = " + printable(format_value(*node_));
  problems_->add(origin_, fmt::format("{}{} {}", path_, value, complaint));
}

const Field& Field::required(std::string_view hint) const {
  if (node_ == nullptr) reject(fmt::format("is missing; give {}", hint));
  return *this;
}

void Field::expect_table(const std::vector<std::string>& keys) const {
  if (node_ == nullptr) return;
  if (!is(Node::Kind::table)) {
    reject("must be a table, with " + one_of(keys));
    return;
  }
  for (const Node& child : node_->children) {
    if (std::ranges::find(keys, child.key) != keys.end()) continue;
    problems_->add(child.origin, fmt::format("unknown key {}{}{}; {}", path_, path_.empty() ? "" : ".",
                                             printable(child.key), suggestion(child.key, keys)));
  }
}

Field Field::operator[](std::string_view key) const {
  const Node* child = is(Node::Kind::table) ? node_->find(key) : nullptr;
  return {child, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", printable(key)),
          child != nullptr ? child->origin : origin_, *problems_};
}

std::vector<Field> Field::entries() const {
  if (node_ == nullptr) return {};
  if (!is(Node::Kind::list)) return {*this};
  std::vector<Field> fields;
  fields.reserve(node_->children.size());
  for (const Node& entry : node_->children) fields.emplace_back(&entry, path_, entry.origin, *problems_);
  return fields;
}

std::optional<std::string> Field::text() const {
  if (node_ == nullptr) return std::nullopt;
  if (node_->is_scalar()) return std::string(trim(node_->value));
  reject("must be a single value");
  return std::nullopt;
}

std::optional<bool> Field::flag() const {
  const std::optional<std::string> written = text();
  if (!written) return std::nullopt;
  const std::string word = lower_case(*written);
  if (word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  reject("must be true or false");
  return std::nullopt;
}

std::optional<uint64_t> Field::whole_number(uint64_t low, uint64_t high) const {
  const std::optional<std::string> written = text();
  if (!written) return std::nullopt;
  // A seed may have more digits than a double.
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(written->data(), written->data() + written->size(), value);
  bool whole = error == std::errc() && end == written->data() + written->size();
  if (!whole) {
    const TypedNumber number = read_number(*written, Comma::thousands);
    const bool grouped_by_point =
        is(Node::Kind::text) && written->size() > 4 && written->rfind('.') == written->size() - 4;
    const double real =
        number.reading == TypedNumber::Reading::clear && number.rest.empty() ? number.value() : -1;
    whole = real >= 0 && real <= 0x1p53 && real == std::floor(real) && !grouped_by_point;
    value = whole ? static_cast<uint64_t>(real) : 0;
  }
  if (whole && value >= low && value <= high) return value;
  reject(fmt::format("must be a whole number from {} to {}", low, high));
  return std::nullopt;
}

std::optional<double> Field::quantity(const QuantityForm& form, Bounds bounds) const {
  const std::optional<std::string> written = text();
  if (!written) return std::nullopt;
  try {
    const bool is_in_si = node_->si_unit && form.dimension != Dimension::none && form.implied_unit.empty();
    if (is_in_si) *node_->si_unit = si_unit(form.dimension);
    const double value = parse_quantity(is_in_si ? *written + " " + *node_->si_unit : *written, form);
    if (value >= bounds.low && value <= bounds.high) return value;
    reject(bounds_rule(bounds, form.dimension));
  } catch (const QuantityError& error) {
    reject(error.what());
  }
  return std::nullopt;
}

std::optional<size_t> Field::choice(const std::vector<std::string>& words) const {
  const std::optional<std::string> written = text();
  if (!written) return std::nullopt;
  const std::string word = lower_case(*written);
  const auto found = std::ranges::find(words, word);
  if (found != words.end()) return found - words.begin();
  reject("is not allowed; " + suggestion(word, words));
  return std::nullopt;
}

std::string bounds_rule(Bounds bounds, Dimension dimension) {
  if (bounds.high >= Bounds().high) return "must be at least " + format_quantity(bounds.low, dimension);
  return fmt::format("must be from {} to {}", format_quantity(bounds.low, dimension),
                     format_quantity(bounds.high, dimension));
}

}  // namespace twinyield
