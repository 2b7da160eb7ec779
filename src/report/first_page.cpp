#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "analyses/yield/layout.h"
#include "report/cross_section.h"
#include "report/sections.h"
#include "study/stored_run.h"
#include "study/toml/document.h"
#include "study/toml/passes.h"
#include "text/text.h"

namespace twinyield::report {
namespace {

std::string spread_in_words(const Wording& words, const VariedInput& varied) {
  using Kind = Distribution::Kind;
  const Distribution& distribution = varied.distribution;
  const auto size = [&](double value) { return words.quantity(value, si_unit(varied.input->dimension), 3); };
  const auto end = [&](double value) { return words.quantity(value, si_unit(varied.input->dimension)); };
  const auto written = [&](const char* key) {
    const Node* given = varied.as_written.find(key);
    return given != nullptr ? parse_quantity(given->value, {Dimension::none}) : 0;
  };
  const std::string kind = name_of(distribution.kind());
  if (distribution.kind() == Kind::uniform || distribution.kind() == Kind::triangular)
    return fmt::format("{}, {} to {}", kind, end(distribution.low()), end(distribution.high()));
  if (distribution.kind() == Kind::measured) {
    return fmt::format(
        "\u03C3 {}, from {}{}", size(distribution.standard_deviation()),
        counted(distribution.readings().size(), distribution.is_gauged() ? "gauge reading" : "listed value"),
        written("scale") > 0 ? ", with their spread times " + words.number(written("scale"), 3) : "");
  }
  const double sigma = distribution.scale();
  if (distribution.kind() == Kind::rayleigh) return "Rayleigh, from two components of \u03C3 " + size(sigma);
  if (distribution.kind() != Kind::normal)
    return fmt::format("{}, \u03C3 {}", kind, size(distribution.standard_deviation()));
  std::string text = written("cpk") > 0 ? fmt::format("\u00B1 {} at Cpk {}", size(3 * written("cpk") * sigma),
                                                      written("cpk"))
                                        : "normal, \u03C3 " + size(sigma);
  if (std::abs(distribution.mean() - distribution.location()) > sigma / 100)
    text += " about " + end(distribution.location());
  if (std::isfinite(distribution.low())) text += ", at least " + end(distribution.low());
  if (std::isfinite(distribution.high())) text += ", at most " + end(distribution.high());
  return text;
}

std::string ties_in_words(const Wording& words, const StudyDefinition& study, const std::string& source) {
  std::set<std::string> of_wires, of_pairs;
  for (const Correlation& pair : study.correlations) {
    if (study.varied[pair.first].source == source && study.varied[pair.second].source == source)
      of_wires.insert(words.number(pair.coefficient, 3) + " between wires");
  }
  for (const LotShare& share : study.assembly ? study.assembly->shares : std::vector<LotShare>()) {
    if (study.varied[share.dimension].source == source)
      of_pairs.insert(words.number(share.between_pairs, 3) + " between pairs");
  }
  std::vector<std::string> ties(of_wires.begin(), of_wires.end());
  ties.insert(ties.end(), of_pairs.begin(), of_pairs.end());
  return ties.empty() ? "" : " " + faint(fmt::format("correlated {}", fmt::join(ties, ", ")));
}

/// Both wires share one row if the study gave them one tolerance.
TextRows tolerances_of(const Wording& words, const StudyDefinition& study) {
  TextRows rows{{"property", "nominal", "spread"}};
  const auto value_of = [&](const Input& input, double value) {
    return words.quantity(value, si_unit(input.dimension));
  };
  std::set<std::string> listed;
  for (const VariedInput& varied : study.varied) {
    // The draw of a random profile is no tolerance, and the study did not write it.
    if (varied.as_written.children.empty() || !listed.insert(varied.source).second) continue;
    const bool is_shared = std::ranges::count(study.varied, varied.source, &VariedInput::source) > 1;
    rows.push_back(
        {is_shared ? words.name(varied.source) + " " + faint("each wire") : words.name(varied.input->key),
         value_of(*varied.input, varied.distribution.mean()),
         spread_in_words(words, varied) + ties_in_words(words, study, varied.source)});
  }
  for (const Correlation& pair : study.correlations) {
    const VariedInput& one = study.varied[pair.first];
    const VariedInput& other = study.varied[pair.second];
    if (one.source == other.source && listed.contains(one.source)) continue;
    rows.push_back({words.name(one.input->key), "",
                    fmt::format("correlated {} with {}", words.number(pair.coefficient, 3),
                                lower_case(words.name(other.input->key)))});
  }
  for (const Variation& variation : study.along) {
    if (variation.trace.empty()) continue;
    const Input& input = *variation.input;
    const auto [least, greatest] = std::ranges::minmax(variation.trace, {}, &TracePoint::value);
    rows.push_back({words.name(input.key), value_of(input, input.get(study.nominal)),
                    fmt::format("a gauge's trace along the cable adds {} to {}", value_of(input, least.value),
                                value_of(input, greatest.value))});
  }
  for (const Input* input : study.active_inputs) {
    const bool varies = std::ranges::count(study.varied, input, &VariedInput::input) > 0;
    if (input->part == Part::variation && !varies && input->get(study.nominal) != input->default_value)
      rows.push_back({words.name(input->key), value_of(*input, input->get(study.nominal)), "fixed"});
  }
  return rows;
}

/// The page's own tables show a value that is a table or a list.
void add_changes(Presentation& out, const StudyDefinition& study) {
  std::vector<std::string> changes;
  for (const std::string& change : study.written->provenance.changes) {
    const std::string key = change.substr(0, change.find(" = "));
    changes.push_back(change_in_words(out, key, change.substr(std::min(key.size() + 3, change.size()))));
  }
  if (!changes.empty())
    out.say(fmt::format("{} {}.", strong("Changed from the study file:"), fmt::join(changes, "; ")));
}

}  // namespace

void add_limits_of_the_model(Presentation& out, const StudyDefinition& study) {
  out.say(
      strong("Limits of the model. ") +
      fmt::format(
          "These figures are computed, not measured, and are only as good as the tolerances above: the model "
          "solves the "
          "cross-section of one straight {} {}, and leaves out stranding, twist, braid or spiral wrap, "
          "{}{}{}crosstalk and waveguide modes.",
          study.nominal.type == CableType::coax ? "line" : "pair",
          study.section.model == SectionModel::conformal ? "by approximate closed forms"
                                                         : "with a field solver",
          study.nominal.has_roughness() ? "" : "the metal's roughness, ",
          study.has_fixtures() ? "" : "connectors, ",
          study.along.empty() ? "changes along the length, " : ""));
}

void add_cross_section(Presentation& out, const StudyDefinition& study) {
  // A direction that is drawn at random has no nominal value to speak of.
  std::vector<const Input*> labelled = study.active_inputs;
  std::erase_if(labelled, [&](const Input* input) {
    const auto varied = std::ranges::find(study.varied, input, &VariedInput::input);
    return input->dimension == Dimension::angle && varied != study.varied.end() &&
           varied->distribution.standard_deviation() > 0.8;
  });
  out.section("Cross-section");
  out.add(BlockKind::picture, cross_section_svg(study.nominal, labelled, "", Labels::words,
                                                length_units_in(study.written->document)));
}

void add_first_page(Presentation& out, const Study& loaded, const Summary& summary) {
  const StudyDefinition& study = loaded.definition();
  const Engine engine(loaded);
  const YieldLayout layout = layout_of(study, &engine);
  if (study.stored_run && study.has_limits && !study.stored_run->notice.empty())
    out.add(BlockKind::warning, strong("Warning: ") + study.stored_run->notice);
  add_changes(out, study);
  add_specification(out, study, layout, summary.run());
  add_cross_section(out, study);
  out.section(summary.tolerances_are());
  const TextRows tolerances = tolerances_of(out, study);
  tolerances.size() > 1 ? out.table(tolerances, 3) : out.say("None: every cable is the nominal one.");
  add_limits_of_the_model(out, study);
}

}  // namespace twinyield::report
