// toml++ keeps no comments, but it does say where each value stands. So the text is spliced at one
// difference, and parsed again, until none is left.
#include "study/toml/rewrite.h"

#include <algorithm>
#include <functional>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

bool is_void(const Node& node) {
  return node.kind == Node::Kind::table ? std::ranges::all_of(node.children, is_void)
                                        : !node.is_scalar() && node.children.empty();
}

size_t count_nodes(const Node& node) {
  size_t count = 1;
  for (const Node& child : node.children) count += count_nodes(child);
  return count;
}

/// Mends the first difference between a text and the document that is wanted.
class Splicer {
 public:
  explicit Splicer(const std::string& text) : text_(text) {
    for (const std::string_view line : split(text, '\n')) line_starts_.push_back(line.data() - text.data());
  }

  std::string mended(const Node& root, const Node& wanted) {
    mend_table(root, wanted, "");
    std::string text = text_;
    std::ranges::sort(splices_, std::greater(), &Splice::begin);
    for (const auto& [begin, end, with] : splices_) text.replace(begin, end - begin, with);
    return text;
  }

 private:
  struct Splice {
    size_t begin, end;
    std::string with = {};
  };

  [[nodiscard]] size_t at(TextSpan::Point point) const {
    size_t offset = line_starts_.at(point.line - 1);
    for (uint32_t column = 1; column < point.column; ++column) {
      for (++offset; offset < text_.size() && (text_[offset] & 0xC0) == 0x80;) ++offset;
    }
    return offset;
  }
  [[nodiscard]] size_t start_of_line(size_t offset) const {
    return std::ranges::upper_bound(line_starts_, offset)[-1];
  }
  [[nodiscard]] size_t end_of_line(size_t offset) const {
    return std::min(text_.find('\n', offset), text_.size());
  }
  [[nodiscard]] size_t after_spaces(size_t offset) const {
    return std::min(text_.find_first_not_of(" \t", offset), text_.size());
  }
  [[nodiscard]] std::string line_up_to(size_t offset) const {
    return text_.substr(start_of_line(offset), offset - start_of_line(offset));
  }

  // A node is a value after an equals sign or in brackets, or else it comes of a heading or of dotted keys.
  [[nodiscard]] bool is_value(const Node& node) const {
    if (node.kind == Node::Kind::table) return text_[at(node.span.begin)] == '{';
    return node.children.empty() || is_value(node.children.front());
  }
  [[nodiscard]] bool is_of_heading(const Node& node) const {
    return !is_value(node) && text_[at(node.span.begin)] == '[';
  }
  /// [wire.diameter] makes a table `wire` that has no heading of its own.
  [[nodiscard]] bool has_own_heading(const Node& table) const {
    return is_of_heading(table) && std::ranges::none_of(table.children, [&](const Node& child) {
             return child.span.begin == table.span.begin;
           });
  }
  [[nodiscard]] size_t end_of_heading(const Node& table) const {
    return std::min(text_.find_first_not_of(']', text_.find(']', at(table.span.begin))), text_.size());
  }
  [[nodiscard]] size_t last_offset(const Node& node) const {
    if (is_value(node)) return at(node.span.end);
    size_t last = at(node.span.begin);
    for (const Node& child : node.children) last = std::max(last, last_offset(child));
    return last;
  }

  /// Returns a line for each comment between the entries of a list, at any depth.
  [[nodiscard]] std::string comments_in(const Node& value) const {
    std::string comments;
    size_t from = at(value.span.begin);
    const auto take_up_to = [&](size_t end) {
      for (; value.kind == Node::Kind::list && (from = text_.find('#', from)) < end; from = end_of_line(from))
        comments += text_.substr(from, end_of_line(from) - from) + "\n";
    };
    for (const Node& child : value.children) {
      take_up_to(at(child.span.begin));
      comments += comments_in(child);
      from = at(child.span.end);
    }
    take_up_to(at(value.span.end));
    return comments;
  }

  /// The last splice takes a value away. Its comments go above that line.
  void keep_comments_of(const Node& value) {
    Splice& last = splices_.back();
    last = {start_of_line(last.begin), last.end, comments_in(value) + line_up_to(last.begin) + last.with};
  }

  void insert(size_t offset, std::string with) { splices_.push_back({offset, offset, std::move(with)}); }
  void replace(const Node& value, const Node& wanted) {
    splices_.push_back({at(value.span.begin), at(value.span.end), format_value(wanted)});
    keep_comments_of(value);
  }
  void append(const std::string& section) {
    insert(text_.size(), (text_.ends_with('\n') ? "" : "\n") + section);
  }

  /// Takes the line too, if nothing else is on it. Returns whether it did.
  bool erase(size_t begin, size_t end) {
    const size_t next = after_spaces(end);
    const bool is_first = trim(line_up_to(begin)).empty();
    const bool is_alone = is_first && next == end_of_line(end);
    splices_.push_back(is_alone ? Splice{start_of_line(begin), std::min(next + 1, text_.size())}
                                : Splice{begin, is_first || text_[end - 1] == ',' ? next : end});
    return is_alone;
  }

  void erase_lines(const Node& node) {
    if (is_value(node)) {
      erase(after_spaces(start_of_line(at(node.span.key))), at(node.span.end));
      return keep_comments_of(node);
    }
    for (const Node& child : node.children) erase_lines(child);
    if (!has_own_heading(node) || !erase(at(node.span.begin), end_of_heading(node))) return;
    // The blank line above a heading goes with it.
    if (size_t& begin = splices_.back().begin; begin > 1 && text_.substr(begin - 2, 2) == "\n\n") --begin;
  }

  void erase_child(const Node& parent, const Node& child, bool is_inline) {
    if (!is_inline) return erase_lines(child);
    const size_t begin = at(parent.kind == Node::Kind::table ? child.span.key : child.span.begin);
    const size_t end = at(child.span.end);
    const size_t before = text_.find_last_not_of(" \t", begin - 1);
    text_[after_spaces(end)] == ',' ? erase(begin, after_spaces(end) + 1)
                                    : erase(text_[before] == ',' ? before : begin, end);
    keep_comments_of(child);
  }

  /// `heading` is the table's dotted name, which is empty for the root.
  void add_line(const Node& table, const Node& child, const std::string& heading) {
    const std::string section = format_document({.children = {child}});
    if (heading.empty() && section.starts_with('\n')) return append(section);
    const std::string entry = format_entry(child);
    const Node* last = nullptr;
    for (const Node& other : table.children) last = is_of_heading(other) ? last : &other;
    if (last != nullptr)
      return insert(end_of_line(last_offset(*last)), "\n" + line_up_to(at(last->span.key)) + entry);
    if (heading.empty()) {
      const auto first =
          std::ranges::find_if(line_starts_, [&](size_t start) { return text_[start] != '#'; });
      return first == line_starts_.end() ? append(entry + "\n") : insert(*first, entry + "\n");
    }
    has_own_heading(table) ? insert(end_of_line(at(table.span.begin)), "\n" + entry)
                           : append("\n[" + heading + "]\n" + entry + "\n");
  }

  void add_entry(const Node& list, const Node& entry) {
    const Node& last = list.children.back();
    const size_t begin = at(last.span.begin);
    const size_t end = last_offset(last);
    if (!is_value(list)) {
      std::string section = "\n\n" + text_.substr(begin, end_of_heading(last) - begin);
      for (const Node& child : entry.children) section += "\n" + format_entry(child);
      return insert(end_of_line(end), section);
    }
    if (!trim(line_up_to(begin)).empty() || list.span.end.line == last.span.end.line)
      return insert(end, ", " + format_value(entry));
    const bool has_comma = text_[after_spaces(end)] == ',';
    const std::string line = "\n" + line_up_to(begin) + format_value(entry) + (has_comma ? "," : "");
    splices_.push_back(
        {end, end_of_line(end), (has_comma ? "" : ",") + text_.substr(end, end_of_line(end) - end) + line});
  }

  void mend_table(const Node& table, const Node& wanted, const std::string& heading) {
    const bool is_inline = !heading.empty() && is_value(table);
    for (const Node& child : wanted.children) {
      const Node* own = table.find(child.key);
      if (own != nullptr && !states(*own, child))
        return mend(*own, child, heading + (heading.empty() ? "" : ".") + child.key);
      if (own != nullptr || is_void(child)) continue;
      return is_inline ? insert(at(table.children.back().span.end), ", " + format_entry(child))
                       : add_line(table, child, heading);
    }
    for (const Node& child : table.children) {
      if (wanted.find(child.key) == nullptr) return erase_child(table, child, is_inline);
    }
  }

  void mend(const Node& node, const Node& wanted, const std::string& heading) {
    const bool is_inline = is_value(node);
    const bool has_dotted_keys =
        !std::ranges::all_of(node.children, std::bind_front(&Splicer::is_value, this));
    if (is_inline && (node.kind != wanted.kind || node.children.empty() || has_dotted_keys))
      return replace(node, wanted);
    // The next pass adds it in its new form.
    if (node.kind != wanted.kind) return erase_lines(node);
    if (node.kind == Node::Kind::table) return mend_table(node, wanted, heading);
    const auto [own, other] = std::ranges::mismatch(node.children, wanted.children, states);
    if (node.children.size() > wanted.children.size()) return erase_child(node, *own, is_inline);
    own == node.children.end() ? add_entry(node, *other) : mend(*own, *other, heading);
  }

  const std::string& text_;
  std::vector<size_t> line_starts_;
  std::vector<Splice> splices_;
};

}  // namespace

bool states(const Node& written, const Node& wanted) {
  if (written.kind != wanted.kind || written.value != wanted.value) return false;
  if (written.kind != Node::Kind::table) return std::ranges::equal(written.children, wanted.children, states);
  const auto is_wanted = [&](const Node& child) { return wanted.find(child.key) != nullptr; };
  const auto is_written = [&](const Node& child) {
    const Node* own = written.find(child.key);
    return own != nullptr ? states(*own, child) : is_void(child);
  };
  return std::ranges::all_of(written.children, is_wanted) && std::ranges::all_of(wanted.children, is_written);
}

std::string rewritten(std::string text, const Node& wanted) {
  try {
    Node document = parse_document(text, "");
    for (size_t passes = count_nodes(document) + count_nodes(wanted); passes > 0; --passes) {
      if (states(document, wanted)) return text;
      text = Splicer(text).mended(document, wanted);
      document = parse_document(text, "");
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): its line is of a text that nobody has seen.
  }
  throw InputError("this cannot be written into the study as it is laid out; make the change in an editor");
}

}  // namespace twinyield
