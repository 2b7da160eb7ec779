// The input is read as a gauge's readings, a gauge's trace and a mask's corners, in any encoding and by every
// way to name a column.
#include <array>

#include "fuzzing.h"
#include "study/toml/read_tables.h"
#include "text/encoding.h"

void twinyield::try_input(const std::string& bytes) {
  constexpr std::array kKeys{"", "column = 2\nunit = 'mm'", "column = 'd'", "column = '1'\nrows = '2-9, 12-'",
                             "column = 'd'\nvalid = [0, '1 mm']\nposition_column = 1"};
  const Node embedded{.children = {{Node::Kind::text, "a.csv", decode(bytes, "a.csv").text}}};
  const Node entry =
      parse_document(std::string("file = 'a.csv'\n") + kKeys[bytes.size() % kKeys.size()], "study.toml");
  Problems problems;
  StudyDefinition study;
  Attachments attachments("no-folder", {&embedded, "", {}, problems});
  const Field field(&entry, "", {}, problems);
  for (const double reading : read_readings(field, *find_input("wire1.diameter"), attachments, study))
    require(std::isfinite(reading));
  for (const auto& [position, value] : read_trace_points(field, Dimension::none, attachments, study))
    require(std::isfinite(position) && std::isfinite(value));
  for (const auto& [frequency, value] :
       read_corner_table(field, field["file"], Dimension::frequency, Dimension::loss, attachments, study)
           .corners)
    require(std::isfinite(frequency) && std::isfinite(value));
}
