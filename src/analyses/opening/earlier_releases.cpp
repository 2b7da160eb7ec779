#include "analyses/opening/earlier_releases.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "analyses/opening/open_result.h"
#include "analyses/yield/columns.h"
#include "results/table_accounts.h"
#include "study/definition.h"
#include "study/load.h"
#include "study/stored_run.h"
#include "study/toml/trade_notation.h"
#include "text/quantity.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

Node text_node(const std::string& key, const std::string& text) { return {Node::Kind::text, key, text}; }

/// Returns the files that the inputs now name.
std::vector<Node> replace_gauges(Node& document, const Hdf5Node& cables) {
  constexpr uint64_t kMostValues = 10'000;
  std::vector<Node> files;
  for (Node& part : document.children) {
    for (Node& input : holds_inputs(part.key) ? std::span(part.children) : std::span<Node>()) {
      const std::string key = own_key((part.key == "wire" ? "wire1" : part.key) + "." + input.key);
      if (input.find("file") == nullptr || !cables.child("inputs").has_child(key)) continue;
      const Hdf5Node column = cables.child("inputs/" + key);
      const std::vector<double> values = column.read(0, std::min(column.shape().at(0), kMostValues));
      const std::string unit = column.text("units") == "1" ? "" : column.text("units");
      files.push_back(text_node("drawn " + key, fmt::format("{}\n", fmt::join(values, "\n"))));
      const auto [least, greatest] = std::ranges::minmax(values);
      std::erase_if(input.children, [](const Node& child) { return !child.key.starts_with("between_"); });
      input.set(text_node("file", files.back().key));
      if (!unit.empty()) input.set(text_node("unit", unit));
      input.set({Node::Kind::list,
                 "valid",
                 {},
                 {text_node({}, fmt::format("{} {}", least, unit)),
                  text_node({}, fmt::format("{} {}", greatest, unit))}});
    }
  }
  return files;
}

/// Names for each trace along the cable the lines that the result read from it. Returns whether there is one.
bool name_rows_of_traces(Node& document, const StoredResult& result) {
  std::vector<TableAccount> accounts;
  reading_result(result, [&](const Hdf5Node& file) {
    Fields::read(file, [&](Fields& fields) { list_table_accounts(fields, accounts); });
  });
  std::erase_if(accounts, [](const TableAccount& account) { return !account.key.starts_with("along"); });
  Node* along = document.find("along");
  if (along == nullptr) return false;
  auto account = accounts.begin();
  for (Node& variation : along->kind == Node::Kind::list ? std::span(along->children) : std::span(along, 1)) {
    if (variation.find("file") == nullptr || account == accounts.end()) continue;
    std::map<uint64_t, uint64_t> left_out;
    for (const TableAccount::LeftOut& lines : (account++)->left_out) {
      for (const std::string_view run : split(lines.lines, ',')) {
        const std::vector<std::string_view> ends = split(run.substr(0, run.find(" and")), '-');
        left_out[static_cast<uint64_t>(read_number(ends.front()).value())] =
            static_cast<uint64_t>(read_number(ends.back()).value());
      }
    }
    std::string rows;
    uint64_t next = 1;
    for (const auto& [first, last] : left_out) {
      if (first > next) rows += fmt::format("{}-{}, ", next, first - 1);
      next = last + 1;
    }
    variation.set(text_node("rows", fmt::format("{}{}-", rows, next)));
  }
  return !accounts.empty();
}

Edit stating(const std::string& key, const std::string& text) { return {key, text_node({}, text)}; }

Edit stating_frequency(const std::string& key, double frequency) {
  return stating(key, fmt::format("{} Hz", frequency));
}

void state_draws(const VariedInput& varied, std::vector<Edit>& edits) {
  if (varied.distribution.kind() == Distribution::Kind::measured)
    edits.push_back(stating(varied.source + ".population", "true"));
  // The direction that a study leaves open was along +x.
  if (varied.input->has(kIsPolar) && varied.as_written.key.empty())
    edits.push_back(stating(varied.source, "0 deg"));
  for (const char* key : {"sigma", "tolerance"}) {
    const Node* spread = varied.as_written.find(key);
    if (varied.input->name() != "foaming" || spread == nullptr || !trim(spread->value).ends_with('%'))
      continue;
    std::string share = spread->value;
    remove_plus_minus(share);
    const double mean = parse_quantity(varied.as_written.find("mean")->value, {Dimension::none});
    edits.push_back(stating(varied.source + "." + key,
                            fmt::format("{}", parse_quantity(share, {Dimension::none}) * mean)));
  }
}

void state_reach(const StudyDefinition& study, size_t place, std::vector<Edit>& edits) {
  const Limit& limit = study.limits[place];
  const std::string prefix = fmt::format("limit.{}.", place + 1);
  if (limit.at_both_ends && !limit.states_end) edits.push_back(stating(prefix + "end", "1"));
  if (!limit.spans_frequencies()) return;
  const auto any_mask = [&](auto holds) { return std::ranges::any_of(limit.masks, holds); };
  if (any_mask([&](const Mask& mask) { return study.band_of(mask).from < study.frequencies.front(); }))
    edits.push_back(stating_frequency(prefix + "from", study.frequencies.front()));
  if (any_mask([&](const Mask& mask) { return study.band_of(mask).to > study.frequencies.back(); }))
    edits.push_back(stating_frequency(prefix + "to", study.frequencies.back()));
}

/// Reads the text by today's rules. If a gauge's table can no longer be read, the values that the result drew
/// from it take its place, or the lines of a trace that it read, and the study is refused for new work.
Study read_earlier_study(const std::string& text, const StoredResult& result) {
  try {
    return parse_study(text, result.path);
  } catch (const InputError& error) {
    Node document = parse_document(text, result.path.string());
    const std::vector<Node> files = reading_result(result, [&](const Hdf5Node& file) {
      return holds_a_run(file) ? replace_gauges(document, first_cables_in(file)) : std::vector<Node>();
    });
    Node* embedded = document.find(kEmbeddedFiles);
    const bool has_traces = name_rows_of_traces(document, result);
    if ((files.empty() && !has_traces) || embedded == nullptr) throw;
    for (const Node& file : files) embedded->set(file);
    WrittenStudy mended = *parse_study(format_document(document), result.path).definition().written;
    mended.provenance.unreadable = error.what();
    return reread_study(std::move(mended));
  }
}

/// States the earlier defaults that decide which cables are drawn.
Study with_earlier_draws(const Study& study, const StoredResult& result) {
  const StudyDefinition& definition = study.definition();
  std::vector<Edit> edits;
  for (const VariedInput& varied : definition.varied) state_draws(varied, edits);
  WrittenStudy written = *definition.written;
  name_rows_of_traces(written.document, result);
  return reread_study(std::move(written), edits);
}

/// States those that decide where a limit is judged.
Study with_earlier_verdicts(const Study& study) {
  const StudyDefinition& definition = study.definition();
  std::vector edits{stating("frequency.judge", "points"),
                    stating_frequency("output.scalar_frequency", definition.output.scalar_frequency)};
  for (size_t l = 0; l < definition.limits.size(); ++l) state_reach(definition, l, edits);
  const Node* output = definition.written->document.find("output");
  if (definition.has(Source::band) && (output == nullptr || output->find("fit_band") == nullptr)) {
    edits.push_back(stating_frequency("output.fit_band.from", definition.frequencies.front()));
    edits.push_back(stating_frequency("output.fit_band.to", definition.frequencies.back()));
  }
  return reread_study(*definition.written, edits);
}

Study without_dispersion(const Study& study) {
  return reread_study(*study.definition().written, std::array{stating("model.full_wave", "false")});
}

std::optional<double> stored_value(const StoredResult& result, const VariedInput& varied, uint64_t sample) {
  // Only the reading of tables has changed.
  if (varied.distribution.kind() != Distribution::Kind::measured) return std::nullopt;
  return reading_result(result, [&](const Hdf5Node& file) -> std::optional<double> {
    if (!holds_a_run(file)) return std::nullopt;
    const std::string column = "inputs/" + varied.input->key;
    if (const Hdf5Node first = first_cables_in(file); sample < first.child("sample").shape().at(0))
      return first.child(column).read(sample, 1).at(0);
    if (has_every_row(file)) return std::nullopt;
    const Hdf5Node worst = worst_cables_in(file);
    const std::vector<double> samples = worst.child("sample").read();
    const auto found = std::ranges::find(samples, static_cast<double>(sample));
    if (found == samples.end()) return std::nullopt;
    return worst.child(column).read(found - samples.begin(), 1).at(0);
  });
}

}  // namespace

bool is_later_field(std::string_view name) {
  constexpr auto kLater = std::to_array<std::string_view>(
      {"unsolved", "surrogate_impedance_error", "surrogate_delay_error", "surrogate_skew_error",
       "surrogate_error_near_limits", "surrogate_screens"});
  return std::ranges::count(kLater, name) > 0;
}

std::optional<Study> study_of_earlier_release(const std::string& text, const StoredResult& result) {
  const uint64_t rules = reading_result(
      result, [](const Hdf5Node& file) { return file.has("study_rules") ? file.count("study_rules") : 1; });
  if (rules >= kStudyRules) return std::nullopt;
  if (rules == 2) {
    const Study study = parse_study(text, result.path);
    return with_stored_run(
        study, {without_dispersion(study), study,
                "this result is from an earlier release, which left out the dispersion of a mixed "
                "dielectric; run its study again before relying on a verdict"});
  }
  const Study study = read_earlier_study(text, result);
  const Study same_cables = with_earlier_draws(study, result);
  return with_stored_run(study, {without_dispersion(with_earlier_verdicts(same_cables)), same_cables,
                                 "this result is from an earlier release, which judged only the study's own "
                                 "frequencies, and only end 1 "
                                 "unless told otherwise, left out the dispersion of a mixed dielectric, and "
                                 "drew no tails beyond a gauge's readings; run "
                                 "its study again before relying "
                                 "on a verdict",
                                 std::bind_front(stored_value, result)});
}

}  // namespace twinyield
