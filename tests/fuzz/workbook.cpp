// The input is the XML of a workbook's sheet and strings. It is zipped here, as a checksum would reject every
// mutation of an archive.
#include "text/table/workbook.h"

#include <zip.h>

#include <array>
#include <string_view>

#include "fuzzing.h"

namespace {

std::string zipped(std::string_view xml) {
  constexpr std::string_view kRelations = R"(<r><R Id="a" Type="/worksheet" Target="a.xml"/>
                                                <R Id="b" Type="/sharedStrings" Target="a.xml"/>
                                                <R Id="c" Type="/styles" Target="a.xml"/></r>)";
  constexpr std::string_view kBook = R"(<w><sheets><sheet name="one" r:id="a"/></sheets></w>)";
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] :
       std::array{std::pair("xl/_rels/workbook.xml.rels", kRelations), std::pair("xl/workbook.xml", kBook),
                  std::pair("xl/a.xml", xml)})
    zip_file_add(archive, name, zip_source_buffer(archive, content.data(), content.size(), 0), 0);
  zip_close(archive);
  std::string bytes(2 * xml.size() + 2000, '\0');
  zip_source_open(memory);
  bytes.resize(static_cast<size_t>(zip_source_read(memory, bytes.data(), bytes.size())));
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

}  // namespace

void twinyield::try_input(const std::string& bytes) {
  require(!sheet_of(workbook_as_text(zipped(bytes), "a.xlsx"), "", "a.xlsx").empty());
}
