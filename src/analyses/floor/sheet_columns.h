// Finds the table in a sheet of reels, and what each of its columns is.
#pragma once

#include "analyses/floor/reel_sheet.h"
#include "text/table/cells.h"

namespace twinyield {

struct SheetColumn {
  enum class Role : uint8_t { none, file, length, date, gauge, label };
  Role role = Role::none;
  std::string name = {};  ///< A gauge's is its key.
  std::string unit = {};  ///< A date's is its pattern.
  const Input* input = nullptr;
};

struct SheetTable {
  /// Throws an InputError if there is no column of files, or if a heading is doubled or mistyped.
  SheetTable(const std::string& whole, const SheetRequest& request, const StudyDefinition& study);

  std::vector<SheetColumn> columns;
  std::vector<TableRow>
      rows;  ///< Those below the headings. A number's cell has no marks but its decimal one.
  Comma comma = Comma::unknown;
};

}  // namespace twinyield
