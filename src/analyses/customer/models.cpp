#include "analyses/customer/models.h"

#include <fmt/format.h>

#include <set>

#include "analyses/customer/passing_cables.h"
#include "analyses/customer/w_element.h"
#include "analyses/opening/open_result.h"
#include "cable/dielectrics.h"
#include "engine/engine.h"
#include "engine/population.h"
#include "engine/waveguide_modes.h"
#include "files/pending_file.h"
#include "network/touchstone/touchstone.h"
#include "study/conditions.h"
#include "study/stored_run.h"
#include "study/toml/reader.h"
#include "text/text.h"

namespace twinyield {
namespace {

struct ChosenCable {
  std::string role;
  std::string description;
  Cable cable;
};

/// Returns even steps of a round size from 0 Hz to the study's highest frequency or just beyond. The first
/// stands at the lowest that can be solved.
std::vector<double> model_frequencies(const StudyDefinition& study, double length) {
  // The phase of the far end's echo then turns by at most a quarter of a turn in a step.
  constexpr double kDelaysPerPeriod = 8;
  constexpr double kFewestSteps = 400;
  const double highest = std::ranges::max(study.evaluated_frequencies);
  const double delay = length * std::sqrt(highest_permittivity(study.nominal)) / kSpeedOfLight;
  const double widest = std::min({1 / (kDelaysPerPeriod * delay), highest / kFewestSteps, 10e6});
  const double decade = std::pow(10, std::floor(std::log10(widest)));
  const double step = std::max(decade * (widest >= 5 * decade   ? 5
                                         : widest >= 2 * decade ? 2
                                                                : 1),
                               2 * kLowestFrequency);
  const double steps = std::ceil(highest / step * (1 - kSameFrequency));
  if (steps >= kMaxFrequencies)
    throw InputError(fmt::format(
        "a model of {} needs steps of {}, and so {:.0f} frequencies up to {}; the most is {}",
        format_quantity(length, Dimension::length), hertz(step), steps + 1, hertz(highest), kMaxFrequencies));
  std::vector<double> frequencies{kLowestFrequency};
  for (int k = 1; k <= steps; ++k) frequencies.push_back(k * step);
  return frequencies;
}

/// Returns the study of the bare cable between ports of 50 ohm, which only solves it.
StudyDefinition as_model(StudyDefinition study, double length) {
  study.forget_draws();
  study.nominal.length = length;
  study.frequencies = study.evaluated_frequencies = model_frequencies(study, length);
  study.port_impedance = 50;
  study.line = LineModel::exact;
  study.link = study.along.empty() ? LinkSymmetry::uniform_cable : LinkSymmetry::varying_cable;
  study.fixture_networks = {};
  study.limits.clear();
  study.conditions.clear();
  study.output = {};
  return study;
}

/// Moves the first frequency to 0 Hz, where a line has only its resistance.
CableSolution down_to_dc(SolvedCable& solved) {
  CableSolution line = solved.solution();
  line.frequency.front() = solved.response.frequencies.front() = 0;
  std::fill_n(line.conductance.values.begin(), line.conductance.size * line.conductance.size, 0);
  for (Complex& s : std::span(solved.response.s).first(solved.response.ports * solved.response.ports))
    s.imag(0);
  return line;
}

/// A study with conditions is judged only in those, so its models are of one of them.
Study in_judged_condition(const Study& study, const std::string& name) {
  const std::vector<Condition>& conditions = study.definition().conditions;
  return in_condition(study, name.empty() && !conditions.empty() ? conditions.front().name : name);
}

std::vector<ChosenCable> chosen_cables(const StoredResult& result, const StudyDefinition& study,
                                       const ModelRequest& request, bool nominal_passes) {
  const YieldSummary run = read_run_summary(result);
  const std::string& condition = study.written->condition;
  const auto found = std::ranges::find(run.conditions, condition, &YieldSummary::condition);
  const YieldSummary& own = found == run.conditions.end() ? run : *found;
  const std::optional<Ranking> ranking = ranking_by(own, request.ranked_by);
  if (!ranking)
    throw InputError(fmt::format("{} has no limit or curve {} to tell the best and the worst cable by",
                                 result.path.string(), printable(request.ranked_by)));
  const auto [best, worst] = reading_result(
      result, [&](const Hdf5Node& file) { return best_and_worst_passing(file, run, *ranking, condition); });
  const std::string metric = ranking->is_margin
                                 ? std::ranges::find(run.limits, ranking->name, &LimitSummary::name)->metric
                                 : ranking->name;
  const std::string by = fmt::format(" that meets the specification, by its {}", metric_named(metric).label);
  return {{"nominal",
           nominal_passes ? "the nominal cable" : "the nominal cable, which does not meet the specification",
           study.nominal},
          {"best", "the best computed cable" + by, chosen_cable(study, best)},
          {"worst", "the worst computed cable" + by, chosen_cable(study, worst)}};
}

/// Returns a name such as "worst_0p5m_85C", which SPICE allows for a subcircuit too.
std::string name_of(const std::string& role, const Cable& nominal) {
  const double celsius = nominal.temperature - kRoomTemperature + 20;
  std::string name = fmt::format("{}_{:.9g}m", role, nominal.length);
  if (nominal.temperature != kRoomTemperature)
    name += fmt::format("_{}{:.4g}C", celsius < 0 ? "minus" : "", std::abs(std::round(100 * celsius) / 100));
  replace_all(name, ".", "p");
  std::ranges::replace(name, '-', '_');
  return name;
}

/// Returns what a customer must know of the model's bounds.
std::vector<std::string> bounds_of_model(const StudyDefinition& study) {
  std::vector<std::string> remarks;
  if (is_above_cutoff(std::ranges::max(study.evaluated_frequencies), study))
    remarks.push_back(
        fmt::format("above {} the cable also carries a waveguide mode, which the models leave out",
                    hertz(cutoff_of(study), 3)));
  if (study.section.dielectric == DielectricModel::constant)
    remarks.emplace_back(
        "the permittivity is taken as constant over frequency, so the models are not strictly causal");
  if (!study.along.empty())
    remarks.emplace_back(
        "the cable varies along its length, which the Touchstone file has; the W-element is its mean, "
        "uniform line");
  return remarks;
}

}  // namespace

WrittenModels write_models(const StoredResult& result, const ModelRequest& request) {
  const Study study = in_judged_condition(as_it_ran(study_in(result)), request.condition);
  const StudyDefinition& definition = study.definition();
  const bool nominal_passes = std::ranges::all_of(
      Engine(study).nominal_row().margins, [](const CableRows::Column& margin) { return margin[0] >= 0; });
  const std::vector<ChosenCable> cables = chosen_cables(result, definition, request, nominal_passes);
  const std::vector<std::string> bounds = bounds_of_model(definition);
  WrittenModels written{{}, bounds};
  std::vector<std::pair<std::string, std::string_view>> texts;
  std::set<double> lengths(request.lengths.begin(), request.lengths.end());
  if (lengths.empty()) lengths = {definition.nominal.length};
  for (const double length : lengths) {
    if (const Input& input = input_of(definition.nominal, definition.nominal.length); !input.allows(length))
      throw InputError(fmt::format("a length of {} {}", format_quantity(length, Dimension::length),
                                   bounds_rule({input.low, input.high}, Dimension::length)));
    const Engine engine(as_model(definition, length));
    for (auto [role, description, cable] : cables) {
      cable.length = length;
      if (const Status status = status_of(engine.study(), cable); status != Status::ok)
        throw InputError(fmt::format("the {} cable cannot be solved at {}: {}", role,
                                     format_quantity(length, Dimension::length), describe(status)));
      SolvedCable solved = engine.solve(cable);
      const CableSolution line = down_to_dc(solved);
      std::vector remarks{
          printable(study.title(), 1000),
          capitalised(description) + ". It is computed, not measured, and has no connectors.",
          fmt::format("Length: {}. Temperature: {}.", format_quantity(length, Dimension::length, 6),
                      format_quantity(cable.temperature, Dimension::temperature))};
      for (const std::string& bound : bounds) remarks.push_back(capitalised(bound) + ".");
      const std::string name = name_of(role, engine.study().nominal);
      written.files.push_back(request.folder / fmt::format("{}.s{}p", name, solved.response.ports));
      texts.emplace_back(touchstone_text(solved.response, remarks), kTouchstoneSignature);
      written.files.push_back(request.folder / (name + ".sp"));
      texts.emplace_back(w_element_text(line, length, name, remarks), kWElementSignature);
    }
  }
  if (!nominal_passes)
    written.warnings.emplace_back(
        "the nominal cable fails a limit, so its model is not of a cable that would be shipped");
  std::error_code error;
  std::filesystem::create_directories(request.folder, error);
  if (error)
    throw InputError(fmt::format("cannot make the folder {}: {}", request.folder.string(), error.message()));
  for (size_t i = 0; i < texts.size(); ++i) require_own_file(written.files[i], texts[i].second);
  for (size_t i = 0; i < texts.size(); ++i)
    replace_own_file(written.files[i], texts[i].first, texts[i].second);
  return written;
}

}  // namespace twinyield
