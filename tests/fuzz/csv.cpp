// A gauge's readings, a gauge's trace and a mask's corners, in any encoding.
#include "fuzzing.h"
#include "io/text.h"
#include "study/attachments.h"

void twinyield::try_input(const std::string& bytes) {
  using Kind = Node::Kind;
  const Node embedded{.children = {{Kind::text, "a.csv", decode_text(bytes, "a.csv")}}};
  const Node table{.children = {{Kind::text, "file", "a.csv"}, {Kind::number, "column", "2"}}};
  Problems problems;
  Attachments attachments("no-folder", {&embedded, "", "", problems});
  const Field field(&table, "", "", problems);
  for (const double reading : attachments.readings(field, Dimension::length)) require(std::isfinite(reading));
  for (const auto& [position, value] : attachments.trace(field, Dimension::none))
    require(std::isfinite(position) && std::isfinite(value));
  for (const auto& [frequency, value] : attachments.corners(field["file"], Dimension::loss))
    require(std::isfinite(frequency) && std::isfinite(value));
}
