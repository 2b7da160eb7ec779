#include "text/table/workbook.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unicode/unistr.h>
#include <zip.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <memory>
#include <pugixml.hpp>
#include <set>

#include "text/table/cells.h"
#include "text/table/number_formats.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr std::string_view kSheetMark = "\fsheet ";
constexpr size_t kMaxWorkbookText = 40'000'000;

/// Programs differ in the namespace prefixes that they give to the same elements.
bool has_local_name(std::string_view name, std::string_view local) {
  return name.substr(name.find(':') + 1) == local;
}

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view local) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (has_local_name(child.name(), local)) found.push_back(child);
  }
  return found;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view local) {
  return parent.find_child([&](pugi::xml_node child) { return has_local_name(child.name(), local); });
}

/// Joins the runs of a string, and leaves out the phonetic guides that Japanese Excel adds to it.
std::string text_of_string(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const pugi::xml_node run : children_named(item, "r")) text += child_named(run, "t").child_value();
  // The format writes a character that XML cannot hold as _x000D_.
  std::string plain;
  for (std::string_view rest = text; !rest.empty();) {
    uint16_t code = 0;
    const bool is_escape = rest.size() >= 7 && rest.starts_with("_x") && rest[6] == '_' &&
                           std::from_chars(&rest[2], &rest[6], code, 16).ptr == &rest[6];
    is_escape ? icu::UnicodeString(static_cast<char16_t>(code)).toUTF8String(plain) : plain += rest.front();
    rest.remove_prefix(is_escape ? 7 : 1);
  }
  return plain;
}

class Workbook {
 public:
  Workbook(std::string_view bytes, const std::string& name) : name_(name) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (archive_) return;
    zip_source_free(source);
    fail("it is damaged or cut short");
  }

  std::string as_text() {
    std::map<std::string, std::string> parts;
    const pugi::xml_document relations = read_part("xl/_rels/workbook.xml.rels");
    for (const pugi::xml_node relation : relations.document_element().children()) {
      const std::string target = relation.attribute("Target").value();
      const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
      const std::string_view type = relation.attribute("Type").value();
      if (type.ends_with("/worksheet")) parts[relation.attribute("Id").value()] = part;
      if (type.ends_with("/styles")) read_formats(read_part(part).document_element());
      if (!type.ends_with("/sharedStrings")) continue;
      const pugi::xml_document strings = read_part(part);
      for (const pugi::xml_node item : children_named(strings.document_element(), "si"))
        strings_.push_back(text_of_string(item));
    }
    std::string text;
    const pugi::xml_document book = read_part("xl/workbook.xml");
    counts_from_1904_ = child_named(book.document_element(), "workbookPr").attribute("date1904").as_bool();
    is_uncomputed_ = child_named(book.document_element(), "calcPr").attribute("fullCalcOnLoad").as_bool();
    for (const pugi::xml_node sheet :
         children_named(child_named(book.document_element(), "sheets"), "sheet")) {
      const auto part = parts.find(
          sheet.find_attribute([](pugi::xml_attribute own) { return has_local_name(own.name(), "id"); })
              .value());
      const std::string rows = part == parts.end() ? "" : rows_of(read_part(part->second).document_element());
      if (!rows.empty())
        text += fmt::format("{}{}\n{}", kSheetMark, printable(sheet.attribute("name").value()), rows);
    }
    if (text.empty()) fail("it has no sheet with anything in it");
    return text;
  }

 private:
  using Cells = std::map<size_t, std::string>;

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{} cannot be read as a workbook: {}; save its sheet as CSV", name_, cause));
  }

  void count_text(size_t bytes) {
    text_bytes_ += bytes;
    if (text_bytes_ > kMaxWorkbookText)
      fail(fmt::format("its cells take more than {} MB", kMaxWorkbookText / 1'000'000));
  }

  [[nodiscard]] pugi::xml_document read_part(const std::string& part) const {
    constexpr zip_uint64_t kMaxPartBytes = 400'000'000;
    zip_stat_t entry;
    if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &entry) != 0)
      fail("it has no " + printable(part));
    if (entry.size > kMaxPartBytes) fail("it is too large");
    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
    // Asking for one byte more makes libzip reach the end, where it tests the checksum.
    std::string xml(entry.size + 1, '\0');
    pugi::xml_document document;
    if (!file || zip_fread(file.get(), xml.data(), xml.size()) != static_cast<zip_int64_t>(entry.size) ||
        !document.load_buffer(xml.data(), entry.size, pugi::parse_default | pugi::parse_ws_pcdata_single))
      fail("it is damaged");
    return document;
  }

  void read_formats(pugi::xml_node styles) {
    std::map<unsigned, std::string_view> codes;
    for (const pugi::xml_node format : children_named(child_named(styles, "numFmts"), "numFmt"))
      codes[format.attribute("numFmtId").as_uint()] = format.attribute("formatCode").value();
    for (const pugi::xml_node style : children_named(child_named(styles, "cellXfs"), "xf")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      formats_.emplace_back(id, codes[id]);
    }
  }

  /// A formula gives the value that was last computed for it.
  [[nodiscard]] std::string value_of(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").as_string("n");
    const pugi::xml_text stored = child_named(cell, "v").text();
    const std::string_view text = trim(stored.get());
    if (child_named(cell, "f") && (is_uncomputed_ || (text.empty() && type != "str")))
      return std::string(kUncomputedCell);
    if (type == "inlineStr") return text_of_string(child_named(cell, "is"));
    if (text.empty()) return "";
    if (type == "b") return text == "1" ? "TRUE" : "FALSE";
    if (type == "s" && stored.as_ullong() >= strings_.size()) fail("it is damaged");
    if (type == "s") return strings_[stored.as_ullong()];
    double number = 0;
    if (type != "n" || std::from_chars(text.data(), text.data() + text.size(), number).ec != std::errc())
      return std::string(text);
    const size_t style = cell.attribute("s").as_uint();
    return (style < formats_.size() ? formats_[style] : NumberFormat()).text_of(number, counts_from_1904_);
  }

  Cells cells_of(pugi::xml_node row) {
    Cells cells;
    size_t column = 0;
    for (const pugi::xml_node cell : children_named(row, "c")) {
      size_t named = 0;
      for (const char* letter = cell.attribute("r").value();
           *letter >= 'A' && *letter <= 'Z' && named < 100'000; ++letter)
        named = 26 * named + (*letter - 'A' + 1);
      column = named > 0 ? named : column + 1;
      std::string value = printable(value_of(cell), kMaxWorkbookText);
      value = trim(value);
      if (value.empty()) continue;
      if (column > kMaxTableColumns) fail(fmt::format("it has more than {} columns", kMaxTableColumns));
      replace_all(value, "\"", "\"\"");
      count_text(value.size());
      cells[column] = value.find_first_of("\"#") == std::string::npos ? value : '"' + value + '"';
    }
    return cells;
  }

  /// Each row takes exactly one line, so that a message's line is the spreadsheet's row.
  std::string rows_of(pugi::xml_node sheet) {
    std::map<size_t, Cells> rows;
    std::set<size_t> hidden;
    size_t number = 0;
    size_t width = 2;
    for (const pugi::xml_node row : children_named(child_named(sheet, "sheetData"), "row")) {
      number = row.attribute("r").as_uint(number + 1);
      Cells cells = cells_of(row);
      if (cells.empty()) continue;
      width = std::max(width, cells.rbegin()->first);
      if (row.attribute("hidden").as_bool()) hidden.insert(number);
      rows[number] = std::move(cells);
    }
    std::string text;
    size_t line = 1;
    for (auto& [row, cells] : rows) {
      count_text(row - std::min(line, row) + width);
      for (; line < row; ++line) text += '\n';
      if (hidden.contains(row)) text += kHiddenRowMark;
      for (size_t column = 1; column <= width; ++column) {
        if (const auto cell = cells.find(column); cell != cells.end()) text += cell->second;
        text += column < width ? '\t' : '\n';
      }
      ++line;
    }
    return text;
  }

  const std::string& name_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> archive_{nullptr, zip_discard};
  std::vector<std::string> strings_;
  std::vector<NumberFormat> formats_;
  bool counts_from_1904_ = false;
  bool is_uncomputed_ = false;  ///< The program that wrote it asks the next one to compute its formulas.
  size_t text_bytes_ = 0;
};

}  // namespace

bool is_workbook(std::string_view bytes, std::string_view name) {
  const std::string lower = lower_case(name);
  return bytes.starts_with("PK\3\4") && (lower.ends_with(".xlsx") || lower.ends_with(".xlsm"));
}

std::string workbook_as_text(std::string_view bytes, const std::string& name) {
  return Workbook(bytes, name).as_text();
}

std::vector<Sheet> sheets_of(const std::string& text) {
  if (!text.starts_with(kSheetMark)) return {};
  std::vector<Sheet> sheets;
  for (std::string_view rows : split(std::string_view(text).substr(1), '\f')) {
    rows.remove_prefix(std::min(rows.size(), kSheetMark.size() - 1));
    const size_t end = std::min(rows.find('\n'), rows.size());
    sheets.push_back({rows.substr(0, end), rows.substr(std::min(end + 1, rows.size()))});
  }
  return sheets;
}

std::string sheet_of(const std::string& text, const std::string& sheet, const std::string& name) {
  const std::vector<Sheet> sheets = sheets_of(text);
  if (sheets.empty()) {
    if (!sheet.empty()) throw InputError(name + " is no workbook, so it has no sheets");
    return text.substr(std::min(text.find_first_not_of(kSheetStart), text.size()));
  }
  std::vector<std::string_view> titles;
  for (const auto& [title, rows] : sheets) {
    titles.push_back(title);
    if (sheet.empty() ? sheets.size() == 1 : lower_case(trim(title)) == lower_case(sheet))
      return kSheetStart + std::string(rows);
  }
  throw InputError(fmt::format(R"({} has the sheets "{}"; choose one with sheet = "{}")", name,
                               fmt::join(titles, "\", \""), titles.front()));
}

}  // namespace twinyield
