#include "study/toml/attachments.h"

#include <algorithm>

#include "study/size_limits.h"
#include "study/toml/file_fence.h"
#include "text/encoding.h"
#include "text/table/workbook.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {

Attachments::Attachments(std::filesystem::path folder, const Field& embedded) : folder_(std::move(folder)) {
  if (!embedded) return;
  if (!embedded.is(Node::Kind::table)) embedded.reject("must be a table of texts by file name");
  for (const Node& file : embedded.node().children) embedded_[file.key] = file.value;
}

const std::string& Attachments::text_of(const std::string& name) {
  if (const auto found = used_.find(name); found != used_.end()) return found->second;
  if (const auto found = embedded_.find(name); found != embedded_.end()) return used_[name] = found->second;
  std::string path = name;
  std::ranges::replace(path, '\\', '/');
  if (path.size() > 2 && path.substr(1, 2) == ":/") {
    throw InputError("it is on a Windows drive; copy the file beside the study and give its name alone");
  }
  if (printable(name, name.size()) != name)
    throw InputError("its name has a backslash that was taken for an escape; write the path with /");
  FileFence::ask_for(folder_ / path);
  const std::string bytes = read_bytes(folder_ / path, kMaxAttachmentBytes);
  DecodedText decoded = decode(is_workbook(bytes, name) ? workbook_as_text(bytes, name) : bytes, name);
  if (!decoded.caution.empty()) cautions_.push_back(decoded.caution);
  return used_[name] = std::move(decoded.text);
}

void Attachments::keep_files_named_in(const Node& value) {
  for (const Node& child : value.children) keep_files_named_in(child);
  if (value.kind != Node::Kind::text) return;
  const std::string name(trim(value.value));
  std::string path = name;
  std::ranges::replace(path, '\\', '/');
  std::error_code ignored;
  if (!embedded_.contains(name) && !std::filesystem::is_regular_file(folder_ / path, ignored)) return;
  try {
    text_of(name);
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the point that uses the file reports this.
  }
}

}  // namespace twinyield
