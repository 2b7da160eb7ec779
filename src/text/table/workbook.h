// Reads the cells' values from an .xlsx workbook (ECMA-376, SpreadsheetML), with libzip and pugixml.
//
// Debian 12's only spreadsheet library for C++, Orcus 0.17, finds no cells in what openpyxl and pandas write.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace twinyield {

bool is_workbook(std::string_view bytes, std::string_view name);

/// Returns all the sheets as one text, which a study can embed. Each sheet is a form feed, its name on a line
/// of its own, and then one line of tab-separated cells for each row. Throws an InputError that starts with
/// `name`.
std::string workbook_as_text(std::string_view bytes, const std::string& name);

struct Sheet {
  std::string_view title, rows;
};

/// Returns the parts of such a text. One that is not from a workbook has none.
std::vector<Sheet> sheets_of(const std::string& text);

/// Returns kSheetStart and the rows of the sheet of that name, or of the only sheet if `sheet` is empty. A
/// text that is not from a workbook is returned without that mark.
std::string sheet_of(const std::string& text, const std::string& sheet, const std::string& name);

}  // namespace twinyield
