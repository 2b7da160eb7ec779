#include "study/load.h"

#include <fmt/format.h>

#include <algorithm>

#include "study/size_limits.h"
#include "study/stored_run.h"
#include "study/toml/document.h"
#include "study/toml/passes.h"
#include "study/toml/trade_notation.h"
#include "text/encoding.h"
#include "text/text.h"

namespace twinyield {
namespace {

std::string read_title(const Field& title, const std::filesystem::path& file) {
  std::string text = title.text().value_or(decode(file.stem().string(), "the study's name").text);
  if (text.size() > kMaxNameBytes || text.find('\0') != std::string::npos) {
    title.reject(fmt::format("must be text of at most {} characters", kMaxNameBytes));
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

bool has_names_beyond_ascii(const Node& node) {
  return ((node.key == "title" || node.key == "name") && !is_ascii(node.value)) ||
         std::ranges::any_of(node.children, has_names_beyond_ascii);
}

constexpr std::string_view kCarriedWarning = "# twinyield warning: ";
constexpr std::string_view kCarriedChange = "# twinyield change: ";
constexpr std::string_view kCarriedFolder = "# twinyield folder: ";

Provenance provenance_carried_by(std::string_view text) {
  Provenance provenance;
  for (const std::string_view line : split(text, '\n')) {
    if (!line.starts_with('#')) break;
    if (line.starts_with(kCarriedWarning))
      provenance.warnings.emplace_back(line.substr(kCarriedWarning.size()));
    if (line.starts_with(kCarriedChange)) provenance.changes.emplace_back(line.substr(kCarriedChange.size()));
    if (line.starts_with(kCarriedFolder)) provenance.folder = line.substr(kCarriedFolder.size());
  }
  return provenance;
}

/// An edit may name a limit of an included file, so the study then takes in those limits as its own.
void take_in_limits(WrittenStudy& study, Problems& problems) {
  Node& document = study.document;
  const Field root(&document, "", document.origin, problems);
  if (!root["include"]) return;
  Attachments attachments(study.file.parent_path(), root[kEmbeddedFiles]);
  Node limits = all_limits(root, attachments);
  document.erase("include");
  document.erase("limit");
  document.children.push_back(std::move(limits));
}

void apply_edits(WrittenStudy& study, std::vector<Edit> edits, Problems& problems) {
  std::ranges::stable_partition(edits, [](const Edit& edit) { return edit.key == "include"; });
  for (const Edit& edit : edits) {
    if (edit.key.starts_with("limit.")) take_in_limits(study, problems);
    apply_edit(study, edit, problems);
  }
}

void keep_swept_files(const Field& sweep, Attachments& attachments) {
  for (const Field& axis : sweep.entries()) {
    if (!axis["values"]) continue;
    attachments.keep_files_named_in(axis["values"].node());
    if (!axis["key"] || lower_case(trim(axis["key"].node().value)) != "include") continue;
    for (const Node& value : axis["values"].node().children) keep_included_files(value, attachments);
  }
}

Study validated(const WrittenStudy& written, Problems problems) {
  const auto& [schema, file, document, provenance, text, condition] = written;
  const std::string name = printable(file.string(), 400);
  const Field root(&document, "", {name}, problems, schema);
  if (root["limit"] && !root["cable"] && !root["wire"] && !root["shield"] && !root["frequency"]) {
    throw InputError(fmt::format(
        "{} has limits but no cable; name it at the top of a study, as include = [\"{}\"]", name, name));
  }
  Attachments attachments(file.parent_path(), root[kEmbeddedFiles]);
  auto study = std::make_shared<StudyDefinition>();
  read_settings(root, *study);
  study->title = read_title(root["title"], file);
  study->warnings = provenance.warnings;
  if (!provenance.unreadable.empty()) study->refusals = {provenance.unreadable};
  if (!provenance.sampling_refusals.empty())
    study->sampling_refusal = provenance.sampling_refusals.begin()->second;
  Node limits = all_limits(root, attachments);
  for (Node& limit : limits.children) expand_centred_limit(limit, *schema->find("limit"), problems);
  study->has_limits = !limits.children.empty();

  const size_t before_cable = problems.count();
  read_cable(root, attachments, *study);
  if (problems.count() == before_cable) read_along(root["along"], attachments, *study);
  if (problems.count() == before_cable) draw_unstated_directions(root, attachments, *study);
  if (problems.count() == before_cable) read_coefficients(root, *study);
  study->link = has_fixtures(root)     ? LinkSymmetry::any
                : study->along.empty() ? LinkSymmetry::uniform_cable
                                       : LinkSymmetry::varying_cable;
  read_assembly(root["assembly"], *study);
  // An input that could not be read would be reported again as one that does not vary.
  if (problems.count() == before_cable) {
    read_correlations(root["correlation"], *study);
    read_shared_draws(root, *study);
    for (const Key& table : schema->keys) {
      if (table.check != nullptr) table.check(root[table.name], *study);
    }
  }
  read_frequencies(root["frequency"], *study);
  study->output = read_output(root["output"], *study);
  const std::vector<NamedEdits> conditions = read_named_edits(root["condition"], kMaxConditions, attachments);
  const std::vector<Field> tables =
      read_limits({&limits, "limit", limits.origin, problems, schema->find("limit")}, conditions, condition,
                  attachments, *study);
  complete_output(root["output"], tables, *study);
  fit_to_assembly(root, tables, *study);
  read_rise_time(root["output"], tables, *study);
  read_signal(root["signal"], root["output"], *study);
  read_fixtures(root, attachments, *study);
  read_measurement(root["measurement"], attachments, *study);
  choose_times(root["output"], *study);
  lay_limits_on_grids(tables, *study);
  study->sweep = read_sweep(root["sweep"], read_named_edits(root[kVariantAxis], kMaxVariants, attachments));
  keep_swept_files(root["sweep"], attachments);
  for (const std::string& caution : attachments.cautions()) {
    if (problems.count() > 0) problems.add("", {}, caution);
  }
  problems.throw_if_any();
  refuse_unstated_inputs(root, *study);
  warn_of_unlikely_values(*study);

  Node whole = self_contained(document, study->title, attachments);
  std::string whole_text = text_of(whole, provenance);
  study->written = std::make_shared<const WrittenStudy>(
      WrittenStudy{schema, file, std::move(whole), provenance, std::move(whole_text), condition});
  if (condition.empty()) derive_conditions(conditions, *study);
  problems.throw_if_any();
  return Study(std::move(study));
}

bool has_si_numbers(const Node& node) {
  return node.si_unit || std::ranges::any_of(node.children, has_si_numbers);
}

/// The numbers are read once to find their units. Any mistake shows again when the study is read in earnest.
void find_si_units(const WrittenStudy& study) {
  const auto read = [&](const WrittenStudy& trial) {
    try {
      validated(trial, {});
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch)
    }
  };
  read(study);
  // A swept value has the unit of the key that it is given to.
  Problems ignored;
  for (const Field& axis : Field(study.document.find("sweep"), "sweep", {}, ignored).entries()) {
    const Node* number = si_number_of_sweep(axis.node());
    const std::optional<std::string> key = axis["key"].text();
    if (number == nullptr || !key || std::ranges::any_of(split(*key, '.'), &std::string_view::empty))
      continue;
    WrittenStudy trial = study;
    apply_edits(trial, {{lower_case(*key), *number}}, ignored);
    read(trial);
    share_unit_of_sweep(axis.node(), *number->si_unit);
  }
  const Field root(&study.document, "", {}, ignored, study.schema);
  Attachments attachments(study.file.parent_path(), root[kEmbeddedFiles]);
  for (const NamedEdits& variant : read_named_edits(root[kVariantAxis], kMaxVariants, attachments)) {
    WrittenStudy trial = study;
    apply_edits(trial, variant.edits, ignored);
    read(trial);
  }
}

/// A user's changes are kept for the report to name. Those that the program makes only replace them.
void record_changes(std::span<const Edit> edits, bool are_users, WrittenStudy& study) {
  Provenance& provenance = study.provenance;
  for (Edit edit : edits) {
    const std::string key = own_key(edit.key);
    const Key* known = study.schema;
    for (const std::string_view part : split(key, '.'))
      known = known == nullptr || known->is_aside ? known : known->find(part);
    if (known != nullptr && known->is_aside) continue;
    std::erase_if(provenance.changes, [&](const std::string& change) {
      return change.starts_with(key + " = ") || change.starts_with(key + ".");
    });
    write_in_units(edit.value);
    if (are_users) provenance.changes.push_back(printable(key + " = " + format_value(edit.value), 300));
  }
}

Study study_of(WrittenStudy study, std::span<const Edit> edits, bool are_users, Problems problems) {
  translate_trade_notation(study.document, *study.schema, "", problems);
  apply_edits(study, {edits.begin(), edits.end()}, problems);
  if (has_si_numbers(study.document)) {
    find_si_units(study);
    write_in_units(study.document);
  }
  record_changes(edits, are_users, study);
  if (std::error_code ignored;
      study.provenance.folder.empty() && study.document.find("measurement") != nullptr)
    study.provenance.folder = std::filesystem::absolute(study.file, ignored).parent_path().string();
  return validated(study, std::move(problems));
}

std::vector<Edit> edits_of(const std::vector<std::string>& overrides, PlainNumbers numbers,
                           Problems& problems) {
  std::vector<Edit> edits;
  for (const std::string& assignment : overrides) {
    std::optional<Edit> edit = parse_override(assignment, problems);
    if (edit && numbers != PlainNumbers::need_units) allow_si_numbers(edit->value);
    if (edit) edits.push_back(std::move(*edit));
  }
  return edits;
}

}  // namespace

Study parse_study(const Key& schema, const std::string& bytes, const std::filesystem::path& file,
                  const std::vector<std::string>& overrides, PlainNumbers numbers) {
  const std::string name = printable(file.string(), 400);
  const DecodedText decoded = decode(bytes, name);
  try {
    Node document = parse_document(decoded.text, name);
    if (document.children.empty())
      throw InputError(name + " is empty; `twinyield new` writes a study to start from");
    Provenance provenance = provenance_carried_by(decoded.text);
    if (!decoded.caution.empty() && has_names_beyond_ascii(document))
      provenance.warnings.push_back(decoded.caution + " if its title or its names look wrong");
    if (numbers == PlainNumbers::are_si) allow_si_numbers(document);
    Problems problems;
    const std::vector<Edit> edits = edits_of(overrides, numbers, problems);
    return study_of({&schema, file, std::move(document), std::move(provenance)}, edits, true,
                    std::move(problems));
  } catch (const InputError& error) {
    const auto* listed = dynamic_cast<const StudyError*>(&error);
    std::vector problems = listed != nullptr ? listed->problems : std::vector{Problem{"", {}, error.what()}};
    if (!decoded.caution.empty()) problems.push_back({"", {}, decoded.caution});
    throw StudyError(std::move(problems));
  }
}

Study with_overrides(const Study& study, const std::vector<std::string>& overrides, PlainNumbers numbers) {
  const StudyDefinition& before = study.definition();
  Problems problems;
  const std::vector<Edit> edits = edits_of(overrides, numbers, problems);
  Study changed = study_of(*before.written, edits, true, std::move(problems));
  if (!before.stored_run) return changed;
  StoredRun run = *before.stored_run;
  run.changed = with_overrides(run.changed, overrides, numbers);
  run.is_changed = run.is_changed || !overrides.empty();
  return with_stored_run(changed, std::move(run));
}

Study reread_study(WrittenStudy study, std::span<const Edit> edits) {
  return study_of(std::move(study), edits, false, {});
}

std::string text_of(const Node& document, const Provenance& provenance) {
  std::string text;
  for (const std::string& warning : provenance.warnings)
    text += fmt::format("{}{}\n", kCarriedWarning, printable(warning, kMaxNameBytes));
  for (const std::string& change : provenance.changes) text += fmt::format("{}{}\n", kCarriedChange, change);
  if (!provenance.folder.empty())
    text += fmt::format("{}{}\n", kCarriedFolder, printable(provenance.folder, kMaxNameBytes));
  return text + format_document(document);
}

}  // namespace twinyield
