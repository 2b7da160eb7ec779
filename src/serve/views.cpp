#include "serve/views.h"

#include <fmt/format.h>

#include "analyses/allocation/allocation_summary.h"
#include "report/sections.h"
#include "serve/form.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

Presentation blank_view(const Study& study) { return {"", Medium::page, &study.definition()}; }

void add_warnings(Presentation& out, const Summary& summary) {
  out.at(Place::first_page);
  for (const std::string& warning : summary.warnings)
    out.add(BlockKind::warning, strong("Warning: ") + warning);
}

/// Returns each row's fields as one text. An entry of a list goes by its name, as its number may change.
Figures values_in(const std::string& text) {
  const Form form(text, "");
  Figures values;
  for (const FormSection& section : form.sections) {
    std::string title = section.title;
    if (std::ranges::any_of(values, [&](const auto& value) { return value.first.starts_with(title + ": "); }))
      title += " (" + section.id + ")";
    for (const FormRow& row : section.rows) {
      std::string stated;
      for (const FormField& field : row.fields) {
        const bool is_usual =
            field.parameter == "distribution" && (field.value == "normal" || field.value == "fixed");
        if (field.value.empty() || is_usual) continue;
        const bool is_plain =
            field.label.empty() || field.parameter == "mean" || field.parameter == "distribution";
        stated += (stated.empty() ? "" : ", ") + (is_plain ? "" : field.label + " ") + field.value;
      }
      if (row.node != nullptr) values.emplace_back(title + ": " + row.label, stated);
    }
  }
  return values;
}

TextRows side_by_side(const Figures& one, const Figures& other) {
  TextRows rows;
  for (const auto& [label, value] : one) rows.push_back({label, value, "-"});
  for (const auto& [label, value] : other) {
    const auto found = std::ranges::find(rows, label, [](const auto& row) { return row[0]; });
    (found != rows.end() ? *found : rows.emplace_back(std::vector<std::string>{label, "-", ""}))[2] = value;
  }
  return rows;
}

}  // namespace

Presentation verdict_view(const Study& study, const Findings& findings) {
  Presentation out = blank_view(study);
  dynamic_cast<const RunSummary&>(*findings.summary).present_verdict(out, "");
  add_warnings(out, *findings.summary);
  return out;
}

Presentation drawing_view(const Study& study) {
  Presentation out = blank_view(study);
  out.at(Place::findings);
  report::add_cross_section(out, study.definition());
  return out;
}

Presentation charts_view(const Study& study, const Findings& findings) {
  const auto& summary = dynamic_cast<const RunSummary&>(*findings.summary);
  Presentation out = blank_view(study);
  const std::string blame = reading_result(findings.stored, [&](const Hdf5Node& file) {
    out.at(Place::findings);
    report::add_charts(out, file, summary.yield, &study.definition(), nullptr,
                       summary.yield.limits.empty() ? report::Curves::all : report::Curves::with_limits);
    return report::add_causes(out, file, summary.yield);
  });
  summary.present_details(out, true);
  report::add_limits_of_the_model(out, study.definition());
  out.at(Place::first_page);
  if (!blame.empty()) out.say(strong("To blame. ") + blame);
  return out;
}

Presentation proposal_view(const Study& study, const Findings& findings) {
  const auto& summary = dynamic_cast<const AllocationSummary&>(*findings.summary);
  Presentation out = blank_view(study);
  out.at(Place::first_page);
  out.section("The widest tolerances for " + summary.goal());
  summary.present_tolerances(out);
  const YieldSummary& run = summary.yield;
  const bool of_assemblies = summary.is_of_assemblies && run.assembly;
  present_share(out, "With them, the yield would be", of_assemblies ? run.assembly->yield : run.yield,
                "from " +
                    (of_assemblies ? counted(run.assembly->assemblies, "assembly", "assemblies")
                                   : counted(run.samples, "cable")) +
                    " that the search never saw");
  add_warnings(out, summary);
  return out;
}

Figures figures_of(const Study& study, const Findings& findings) {
  const YieldSummary& run = *findings.summary->run();
  const Wording words(Medium::page, &study.definition());
  const auto with_interval = [](const Share& share) {
    return fmt::format("{} {}", strong(percent(share.value)),
                       faint(percent(share.low) + " to " + percent(share.high)));
  };
  Figures figures;
  if (run.assembly) figures.emplace_back(strong("Assembly yield"), with_interval(run.assembly->yield));
  figures.emplace_back(strong(run.assembly ? "Pair yield" : "Yield"), with_interval(run.yield));
  for (const LimitSummary& limit : run.limits)
    figures.emplace_back(words.limit(limit.name, limit.metric), percent(limit.yield.value));
  figures.emplace_back("Cables solved", grouped(run.samples));
  for (const std::string& warning : run.warnings)
    figures.emplace_back("Warning: " + words.in_words(warning.substr(0, warning.find("; "))), "yes");
  return figures;
}

TextRows differences_between(const std::string& one, const std::string& other) {
  TextRows rows = side_by_side(values_in(one), values_in(other));
  std::erase_if(rows, [](const std::vector<std::string>& row) { return row[1] == row[2]; });
  return rows;
}

Presentation comparison_view(const Design& kept, const Design& now) {
  Presentation out("", Medium::page);
  out.at(Place::findings);
  out.section("Beside the kept design");
  TextRows rows = side_by_side(kept.figures, now.figures);
  rows.insert(rows.begin(), {"", "kept", "now"});
  const TextRows differences = differences_between(kept.text, now.text);
  rows.insert(rows.end(), differences.begin(), differences.end());
  out.table(rows, 3);
  if (differences.empty()) out.add(BlockKind::note, "The two are the same. Change a value to compare.");
  return out;
}

}  // namespace twinyield::serve
