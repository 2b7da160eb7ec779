#include "study/load.h"

#include <fmt/format.h>

#include "io/result_format.h"
#include "io/text.h"
#include "study/overrides.h"
#include "study/read_along.h"
#include "study/read_cable.h"
#include "study/read_fixtures.h"
#include "study/read_limits.h"
#include "study/read_relations.h"
#include "study/read_settings.h"
#include "study/read_sweep.h"
#include "study/size_limits.h"

namespace twinyield {
namespace {

void check_tables(const Field& root) {
  std::vector<std::string> known{"title",    "cable",       "wire",      "wire1",  "wire2",
                                 "shield",   "drain",       "frequency", "ports",  "model",
                                 "sampling", "correlation", "limit",     "output", "allocate",
                                 "fixture",  "fixture1",    "fixture2",  "sweep",  "along"};
  if (root[kEmbeddedFiles]) known.emplace_back(kEmbeddedFiles);
  root.expect_table(known);
}

std::string read_title(const Field& title, const std::filesystem::path& file) {
  std::string text = title.text().value_or(decode_text(file.stem().string(), "the study's name"));
  if (text.size() > kMostNameBytes || text.find('\0') != std::string::npos) {
    title.reject(fmt::format("must be text of at most {} characters", kMostNameBytes));
  }
  return text;
}

/// The files go into the text, and so does a title that came from the file's name.
Node self_contained(Node document, const std::string& title, const Attachments& attachments) {
  if (document.find("title") == nullptr) document.children.push_back({Node::Kind::text, "title", title});
  document.erase(kEmbeddedFiles);
  Node embedded{.key = std::string(kEmbeddedFiles)};
  for (const auto& [name, text] : attachments.used())
    embedded.children.push_back({Node::Kind::text, name, text});
  if (!embedded.children.empty()) document.children.push_back(std::move(embedded));
  return document;
}

Study study_of(Node document, const std::filesystem::path& file, const std::vector<std::string>& overrides,
               bool in_code_page) {
  const std::string name = printable(file.string(), 400);
  Problems problems;
  for (const std::string& assignment : overrides) apply_override(document, assignment, problems);

  const Field root(&document, "", name, problems);
  Attachments attachments(file.parent_path(), root[kEmbeddedFiles]);
  auto study = std::make_shared<StudyDefinition>();
  check_tables(root);
  study->title = read_title(root["title"], file);
  if (!is_ascii(study->title) && in_code_page) {
    study->warnings.push_back(
        name + " is not Unicode, and was read as Windows-1252; if its title looks wrong, save it as UTF-8");
  }
  study->section = read_model(root["model"]);
  root["model"]["line"].choose({"exact", "weak"}, study->line);

  const size_t before_cable = problems.count();
  read_cable(root, attachments, *study);
  if (problems.count() == before_cable) read_along(root["along"], attachments, *study);
  study->link = has_fixtures(root)     ? Link::any
                : study->along.empty() ? Link::uniform_cable
                                       : Link::varying_cable;
  // An input that could not be read would be reported again as one that does not vary.
  if (problems.count() == before_cable) {
    read_correlations(root["correlation"], *study);
    read_allocation(root["allocate"], *study);
  }
  study->frequencies = read_frequencies(root["frequency"]);
  study->port_impedance = read_port_impedance(root["ports"]);
  study->sampling = read_sampling(root["sampling"]);
  study->output = read_output(root["output"], *study);
  read_fixtures(root, attachments, *study);
  read_limits(root["limit"], attachments, *study);
  study->sweep = read_sweep(root["sweep"]);
  problems.throw_if_any();

  study->file = file;
  study->document = self_contained(document, study->title, attachments);
  study->text = format_document(study->document);
  return Study(std::move(study));
}

}  // namespace

const std::string& Study::title() const { return definition_->title; }
const std::string& Study::text() const { return definition_->text; }

Study parse_study(const std::string& bytes, const std::filesystem::path& file,
                  const std::vector<std::string>& overrides) {
  const std::string name = printable(file.string(), 400);
  Node document = parse_document(decode_text(bytes, name), name);
  if (document.children.empty())
    throw InputError(name + " is empty; `twinyield new` writes a study to start from");
  return study_of(std::move(document), file, overrides, is_in_code_page(bytes));
}

Study changed_study(const Study& study, const std::vector<std::string>& overrides, bool keep_sweep) {
  Node document = study.definition().document;
  if (!keep_sweep) document.erase("sweep");
  return study_of(std::move(document), study.definition().file, overrides, false);
}

Study load_study(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  return parse_study(starts_as_hdf5(file) ? read_study_text(file) : read_bytes(file, kMostStudyBytes), file,
                     overrides);
}

}  // namespace twinyield
