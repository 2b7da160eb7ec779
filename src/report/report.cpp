#include "report/report.h"

#include <fmt/format.h>

#include "analyses/opening/open_result.h"
#include "analyses/yield/columns.h"
#include "engine/solvable.h"
#include "files/pending_file.h"
#include "report/sections.h"
#include "study/stored_run.h"
#include "text/shell.h"
#include "text/text.h"

namespace twinyield {
namespace {

void add_worst_cables(Presentation& out, const StoredResult& result, const Hdf5Node& file,
                      const YieldSummary& run) {
  constexpr size_t kListed = 10;
  const std::optional<Ranking> ranking = ranking_by(run);
  if (!ranking) return;
  const Metric& metric = metric_named(ranking->is_margin ? costliest_limit(run)->metric : ranking->name);
  const Hdf5Node kept = worst_cables_in(file);
  TextRows rows{
      {"cable", "command", ranking->is_margin ? "margin" : "worst value", ranking->is_margin ? "at" : ""}};
  for (const uint64_t sample : worst_samples(file, *ranking, kListed)) {
    const uint64_t row = has_every_row(file) ? sample : rows.size() - 1;
    const double value = kept.child(ranking->column).read(row, 1).at(0);
    if (metric.is_balanced_at(value)) break;
    rows.push_back({std::to_string(sample),
                    as_code(result.has_file() ? fmt::format("twinyield solve {} --sample {}",
                                                            shell_word(result.path.filename()), sample)
                                              : fmt::format("result.study.solve(sample={})", sample)),
                    bad_if(ranking->is_margin && value < 0, out.value(metric, value))});
    if (!ranking->is_margin) continue;
    const std::string position = fmt::format("limits/{}/{}", ranking->name, metric.margin_axis().name);
    rows.back().push_back(out.place(metric, kept.child(position).read(row, 1).at(0)));
  }
  if (rows.size() == 1) return;
  out.add(BlockKind::subheading, "The worst cables");
  out.add(
      BlockKind::note,
      "They are ranked by " + out.name(ranking->name) + ". Each command solves that cable again" +
          (result.in_memory && result.has_file() ? ", once the study is saved as it is listed below." : "."));
  out.table(rows, 2);
}

void add_provenance(Presentation& out, const StoredResult& result, const Hdf5Node& file) {
  constexpr size_t kMaxStudyShown = 20'000;
  out.add(BlockKind::subheading, "Provenance");
  out.add(BlockKind::note,
          "Every number here is computed from a model of the cable, but for curves that are labelled as "
          "measured.");
  out.say(strong("Result: ") + (result.in_memory ? "in memory" : result.path.filename().string()));
  out.say(fmt::format("{}twinyield {}, commit {}, on {}", strong("Program: "), file.text("version"),
                      file.text("commit"), file.text("instruction_set")));
  out.say(strong("Seed: ") + std::to_string(file.count("seed")));
  const std::string text = file.child("study").read_text();
  const size_t end = std::min(text.find("\n[embedded_files]"), text.rfind('\n', kMaxStudyShown));
  out.add(BlockKind::listing,
          text.substr(0, end) +
              (end + 1 < text.size() ? "\n# The rest, with the files that it names, is in the result." : ""));
}

Presentation content_of(const StoredResult& result, const Hdf5Node& file, const MeasuredSet* measured) {
  const Findings findings = read_findings(file);
  const Summary& summary = *findings.summary;
  std::vector<std::string> warnings = summary.warnings;
  // A result still gets its report if its study can no longer be read or solved.
  std::optional<Study> study;
  try {
    study = as_it_ran(study_in(result));
    require_solvable(study->definition());
  } catch (const InputError& error) {
    study.reset();
    warnings.push_back(
        fmt::format("the specification, the drawing and the tolerances are left out, as {}", error.what()));
  }
  Presentation out(summary.title, Medium::page, study ? &study->definition() : nullptr);
  out.at(Place::first_page);
  // The appendix has each warning whole, with its advice.
  for (const std::string& warning : warnings)
    out.add(BlockKind::warning, strong("Warning: ") + out.in_words(warning.substr(0, warning.find("; "))));
  if (study) report::add_first_page(out, *study, summary);
  out.at(Place::appendix);
  out.section("Appendix");
  if (!warnings.empty()) out.add(BlockKind::subheading, "Warnings");
  for (const std::string& warning : warnings) out.add(BlockKind::warning, warning);
  if (study && file.text("kind") == "sweep") report::add_variants(out, *study);
  out.at(Place::verdict);
  findings.present(out);
  if (const YieldSummary* run = summary.run()) {
    out.at(Place::charts);
    if (measured != nullptr) {
      measured->present_verdicts(out);
      measured->present_margins_over_time(out);
    }
    report::add_charts(out, file, *run, study ? &study->definition() : nullptr, measured,
                       report::Curves::all);
    report::add_causes(out, file, *run);
    out.at(Place::appendix);
    add_worst_cables(out, result, file, *run);
  }
  add_provenance(out, result, file);
  return out;
}

}  // namespace

std::string page_of(const Presentation& content) {
  // The template is filled in one pass, so that a user's text is never searched for the next mark.
  std::string html;
  std::string_view rest = page_template();
  for (const auto& [mark, text] :
       {std::pair<std::string_view, std::string>("%TITLE%", as_markup(content.title())),
        {"%CONTENT%", content.as_html()},
        {"%CHARTS%", content.charts()}}) {
    const size_t at = rest.find(mark);
    html.append(rest.substr(0, at)).append(text);
    rest.remove_prefix(at + mark.size());
  }
  return html.append(rest);
}

bool shows_measured(const StoredResult& result, const MeasurementOptions& options) {
  if (!options.files.empty() || !options.reels.empty() || options.has_boards()) return true;
  // A fit has its reels in it already.
  if (reading_result(result, [](const Hdf5Node& file) { return file.text("kind") != ResultKind().name; }))
    return false;
  try {
    return !study_in(result).definition().measurement.reels.empty();
  } catch (const InputError&) {
    return false;
  }
}

std::string report_of(const StoredResult& result, const MeasuredSet* measured) {
  return page_of(
      reading_result(result, [&](const Hdf5Node& file) { return content_of(result, file, measured); }));
}

void write_report(const StoredResult& result, const MeasuredSet* measured,
                  const std::filesystem::path& page) {
  replace_own_file(page, report_of(result, measured), kReportSignature);
}

}  // namespace twinyield
