#include "report/report.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "files/pending_file.h"
#include "report/page_data.h"
#include "results/json/findings.h"
#include "results/result_format.h"
#include "text/text.h"

namespace twinyield {
namespace {

using report::Json;

constexpr std::string_view kSignature = "<!DOCTYPE html>\n<!-- A twinyield report -->";

std::string study_to_show(std::string text) {
  constexpr size_t kMaxBytes = 20'000;
  const size_t end = std::min(text.find("\n[embedded_files]"), kMaxBytes);
  if (end < text.size())
    text = text.substr(0, end) + "\n# The rest, with the files that it names, is in the result.";
  return text;
}

Json data_of(const Hdf5Node& file, const std::vector<MeasuredCurves>& measured) {
  const Findings findings = read_findings(file);
  // The seed is a text here, as JavaScript would round so large a number.
  Json data{{"kind", name_of(findings.kind())},
            {"summary", as_json(findings)},
            {"study", study_to_show(file.child("study").read_text())},
            {"seed", std::to_string(file.count("seed"))}};
  for (const char* name : {"version", "commit", "instruction_set"}) data[name] = file.text(name);
  if (const YieldSummary* run = findings.run()) data["run"] = report::run_data(file, *run, measured);
  if (const auto* fit = std::get_if<FitSummary>(&findings.summary))
    data["fit"] = report::fit_curves(fit->table);
  if (findings.kind() == ResultKind::sweep) report::thin_sweep(data["summary"]);
  if (const auto* sensitivity = std::get_if<SensitivitySummary>(&findings.summary))
    data["sensitivity"] = report::sensitivity_curves(*sensitivity);
  return data;
}

}  // namespace

Json report::rounded(std::span<const double> values, int digits) {
  Json list = Json::array();
  for (double value : values) {
    const std::string text = fmt::format("{:.{}g}", value, digits);
    std::from_chars(text.data(), text.data() + text.size(), value);
    list.push_back(value);
  }
  return list;
}

void require_free_for_report(const std::filesystem::path& page) { require_own_file(page, kSignature); }

void write_report(const std::filesystem::path& result, const std::string& result_word,
                  const std::vector<MeasuredCurves>& measured, const std::filesystem::path& page) {
  require_free_for_report(page);
  Json data = reading_result(result, [&](const Hdf5Node& file) { return data_of(file, measured); });
  data["result"] = result_word;
  std::string json = data.dump(-1, ' ', false, Json::error_handler_t::replace);
  // With every < escaped, no user's text can end the script that holds it.
  replace_all(json, "<", "\\u003c");
  const std::string title = as_markup(data["summary"]["title"]);
  const std::string verdict =
      data.contains("run") ? fmt::format("Yield {:.6g} %. ", 100 * data["summary"]["yield"].get<double>())
                           : "";

  // The template is filled in one pass, so that a user's text is never searched for the next mark.
  std::string html;
  std::string_view rest = report::page_template();
  for (const auto& [mark, text] : {std::pair<std::string_view, std::string_view>("%TITLE%", title),
                                   {"%TITLE%", title},
                                   {"%VERDICT%", verdict},
                                   {"%DATA%", json}}) {
    const size_t at = rest.find(mark);
    html.append(rest.substr(0, at)).append(text);
    rest.remove_prefix(at + mark.size());
  }
  replace_own_file(page, html.append(rest), kSignature);
}

}  // namespace twinyield
