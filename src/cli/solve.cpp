#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/cable_file.h"
#include "cli/commands.h"
#include "cli/format.h"
#include "engine/along/profile.h"
#include "engine/engine.h"
#include "engine/population.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

template <class T, class Part>
Json nested(const MatrixSeries<T>& series, Part part) {
  Json all = Json::array();
  for (size_t f = 0; f < series.values.size() / (series.size * series.size); ++f) {
    Json& matrix = all.emplace_back();
    for (size_t row = 0; row < series.size; ++row) {
      Json& cells = matrix.emplace_back();
      for (size_t column = 0; column < series.size; ++column) cells.push_back(part(series(f, row, column)));
    }
  }
  return all;
}

Json profile_of(const StudyDefinition& study, const Cable& cable, const SolvedCable& solved) {
  CableProfile profile(study, cable);
  std::vector<double> positions;
  Json inputs = Json::object();
  profile.survey([&](double position, std::span<const double> values) {
    positions.push_back(position);
    for (size_t i = 0; i < values.size(); ++i) inputs[profile.inputs()[i]->key].push_back(values[i]);
  });
  return {
      {"position", positions},
      {"inputs", inputs},
      {"mean_slices", static_cast<double>(solved.slices) / static_cast<double>(study.frequencies.size())}};
}

Json as_json(const StudyDefinition& study, const Cable& cable, const SolvedCable& solved) {
  const CableSolution& solution = solved.solution;
  Json json{{"title", study.title},
            {"frequency", solution.frequency},
            {"R", nested(solution.resistance, std::identity())},
            {"L", nested(solution.inductance, std::identity())},
            {"G", nested(solution.conductance, std::identity())},
            {"C", nested(solution.capacitance, std::identity())},
            {"S_re", nested(solution.scattering, [](Complex s) { return s.real(); })},
            {"S_im", nested(solution.scattering, [](Complex s) { return s.imag(); })},
            {"inputs", Json::object()},
            {"metrics", Json::object()},
            {"scalars", Json::object()},
            {"limits", Json::array()}};
  if (!study.along.empty()) json["along"] = profile_of(study, cable, solved);
  if (!study.times.empty()) json["time"] = study.times;
  for (const Input* input : study.active_inputs) json["inputs"][input->key] = input->get(cable);
  for (size_t m = 0; m < study.output.metrics.size(); ++m)
    json["metrics"][std::string(study.output.metrics[m]->name)] = solved.row.curves[m];
  for (size_t s = 0; s < study.output.scalars.size(); ++s)
    json["scalars"][std::string(study.output.scalars[s]->name)] = solved.row.scalars[s][0];
  for (size_t l = 0; l < study.limits.size(); ++l) {
    json["limits"].push_back(
        {{"name", study.limits[l].name},
         {"margin", solved.row.margins[l][0]},
         {study.limits[l].is_over_time() ? "time" : "frequency", solved.row.margin_positions[l][0]}});
  }
  return json;
}

void print_inputs(const StudyDefinition& study, const Cable& cable) {
  if (study.varied.empty()) return;
  std::vector<std::vector<std::string>> rows{{"input", "value", "nominal"}};
  for (const VariedInput& varied : study.varied) {
    const Input& input = *varied.input;
    rows.push_back({input.key, format_quantity(input.get(cable), input.dimension, 5),
                    format_quantity(input.get(study.nominal), input.dimension, 5)});
  }
  print_table(rows, 1);
}

void print_metrics(const StudyDefinition& study, const CableRows& row) {
  std::vector<std::vector<std::string>> rows{{"metric", "value", "at"}};
  for (size_t m = 0; m < study.output.metrics.size(); ++m) {
    const CurveMetric& metric = *study.output.metrics[m];
    const std::vector<double>& curve = row.curves[m];
    const bool is_tdr = is_over_time(metric.curve);
    // A TDR's worst value is of the link alone and may lie between two samples, so the nearest one gives its
    // time.
    const auto distance = [&](double value) { return std::abs(value - row.worst[m][0]); };
    const size_t worst = is_tdr ? std::ranges::min_element(curve, {}, distance) - curve.begin()
                                : place_of_worst(curve, metric.curve);
    rows.push_back({fmt::format("worst {}", metric.name),
                    with_unit(is_tdr ? row.worst[m][0] : curve[worst], metric.unit()),
                    place_of_margin(study.points_of(metric.curve)[worst], is_tdr)});
  }
  for (size_t s = 0; s < study.output.scalars.size(); ++s) {
    const ScalarMetric& metric = *study.output.scalars[s];
    rows.push_back(
        {std::string(metric.name), with_unit(row.scalars[s][0], metric.unit()),
         metric.source == ScalarSource::step_response ? "-" : hertz(study.output.scalar_frequency)});
  }
  print_table(rows, 1);
}

void print_limits(const StudyDefinition& study, const CableRows& row) {
  if (study.limits.empty()) return;
  std::vector<std::vector<std::string>> rows{{"limit", "verdict", "margin", "at"}};
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const double margin = row.margins[l][0];
    rows.push_back({printable(study.limits[l].name), margin >= 0 ? "passes" : "FAILS",
                    with_unit(margin, study.limits[l].unit()),
                    place_of_margin(row.margin_positions[l][0], study.limits[l].is_over_time())});
  }
  print_table(rows, 2);
}

}  // namespace

ExitStatus solve_command(const Arguments& arguments) {
  const Study loaded = load_study(arguments.file, arguments.overrides);
  const StudyDefinition& study = loaded.definition();
  const Engine engine(loaded);
  const Cable cable = chosen_cable(study, arguments.sample);
  SolvedCable solved = engine.solve(cable);
  if (arguments.sample && study.has(Scalar::pair_to_pair_skew))
    engine.judge_in_assembly(*arguments.sample, solved.row);
  if (!arguments.output.empty()) write_cable(arguments.output, study, solved.solution, arguments.sample);
  if (arguments.json) {
    print_json(as_json(study, cable, solved));
  } else {
    fmt::print("{}\n", name_of_cable(study, arguments.sample));
    if (arguments.sample) print_inputs(study, cable);
    print_metrics(study, solved.row);
    print_limits(study, solved.row);
  }
  print_warnings(texts_of(engine.warnings(std::span(&cable, 1))), arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
