#include "analyses/fitting/calibration.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/toml/reader.h"
#include "study/toml/trade_notation.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// The study may have tied the wires by a [[correlation]] of their own.
std::string key_of_tie(const StudyDefinition& study, const std::string& source) {
  const std::string_view name = std::ranges::find(study.varied, source, &VariedInput::source)->input->name();
  Problems ignored;
  size_t place = 0;
  for (const Field& entry : Field(study.written->document.find("correlation"), "", {}, ignored).entries()) {
    ++place;
    for (const Field& input : entry["inputs"].entries()) {
      const std::string key = own_key(lower_case(input.text().value_or("")));
      if (key.starts_with("wire") && key.substr(key.find('.') + 1) == name)
        return fmt::format("correlation.{}.coefficient", place);
    }
  }
  return source + ".between_wires";
}

void edit_losses(const Unknowns& unknowns, const Process& process, std::vector<Edit>& edits) {
  // Less than this share of the assumed spread could be the model's own error.
  constexpr double kNegligible = 0.05;
  for (const StatedValue& stated : unknowns.stated()) {
    const size_t i = unknowns.distribution_of(stated.leader.source);
    if (!stated.is_of_plant() || process.is_held[i]) continue;
    const double mean = process.means[i].value;
    const Estimate& spread = process.spreads[i];
    const bool scatters = spread.is_determined && spread.interval[0] > kNegligible;
    if (scatters || std::abs(mean) > kNegligible)
      std::ranges::copy(stated.edits(unknowns.study(), mean, scatters ? spread.value : 0),
                        std::back_inserter(edits));
  }
}

}  // namespace

Study calibrated_study(const Study& study, const Unknowns& unknowns, const Process& process) {
  const FitTable table = process_table(unknowns, process);
  std::vector<Edit> edits;
  for (const FitTable::Process& row : table.process) {
    // A change that no yield could show would only spoil the study's round numbers.
    constexpr double kLeastChange = 0.005;
    const double ratio = row.deviation / row.assumed_deviation;
    const double factor = std::abs(ratio - 1) < kLeastChange ? 1 : ratio;
    if (factor == 1 && std::abs(row.mean - row.assumed_mean) < kLeastChange * row.assumed_deviation) continue;
    edits.push_back(set_mean(row.input,
                             *std::ranges::find(study.definition().varied, row.input, &VariedInput::source),
                             row.mean, factor, 4));
  }
  for (const FitTable::Tie& tie : table.ties) {
    // What matters is how far it lies from 1, so that keeps two digits.
    const int decimals = 2 - static_cast<int>(std::ceil(std::log10(1 - std::abs(tie.value))));
    const Node value{Node::Kind::number, {}, fmt::format("{:.{}f}", tie.value, decimals)};
    edits.push_back({key_of_tie(study.definition(), tie.input), value});
    const Node* of_lot = std::ranges::find(study.definition().varied, tie.input, &VariedInput::source)
                             ->as_written.find("between_pairs");
    if (of_lot != nullptr && parse_quantity(of_lot->value, {Dimension::none}) > std::stod(value.value))
      edits.push_back(
          {tie.input + ".between_pairs", tie.value > 0 ? value : Node{Node::Kind::number, {}, "0"}});
  }
  edit_losses(unknowns, process, edits);
  return edited(study, edits);
}

}  // namespace twinyield
