#include "analyses/floor/test_boards.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "files/pending_file.h"
#include "network/port_order.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {

TestBoards::TestBoards(const MeasurementSetup& setup, const Reader& read, std::optional<double> impedance)
    : is_thru_(!setup.thru.empty()), impedance_(impedance.value_or(0)) {
  if (is_thru_ && !setup.remove.empty())
    throw InputError("give the boards either as --thru or as --remove, and not both");
  if (setup.remove.size() > 2) throw InputError("--remove takes one board for both ends, or one for each");
  std::vector<Response> networks;
  for (const std::string& name : is_thru_ ? std::vector{setup.thru} : setup.remove) {
    Touchstone file = read(name);
    // Two uncoupled traces with some skew look like two modes. The reels show it if the analyzer saves those.
    if (file.modes.empty()) file.mode_source = ModeSource::declared;
    names_.push_back(file.name);
    networks.push_back(read_board(file, setup.ports));
  }
  try {
    if (networks.front().ports != networks.back().ports)
      throw InputError("one is for a pair, and one for a coax");
    boards_ = is_thru_ ? split_thru(networks[0]) : known_boards(networks.front(), networks.back());
  } catch (const InputError& error) {
    throw InputError(fmt::format("{} cannot be {}: {}", fmt::join(names_, " and "),
                                 is_thru_ ? "split as a 2x-thru" : "taken out", error.what()));
  }
  if (!boards_.why_no_higher.empty())
    warnings.push_back(fmt::format("{} holds only up to {}, as {}", names_[0],
                                   hertz(boards_.frequencies().back()), boards_.why_no_higher));
  if (!is_thru_ && may_be_two_boards(networks[0], names_[0]))
    warnings.push_back(names_[0] +
                       " may be a 2x-thru, which is both boards at once; if so, give it as --thru");
}

Response TestBoards::read_board(const Touchstone& file, const std::string& ports) {
  if (impedance_ == 0) impedance_ = file.references.front();
  // --ports is the reels', which may be picked from larger files than the boards', or be numbered otherwise.
  const bool is_one_line = file.network.ports == 2 || file.network.ports == 4;
  std::optional<MeasuredLine> line = is_one_line ? choose_line(file, "", impedance_) : std::nullopt;
  // A board is too short for its crosstalk to show surely which ports share an end. So the usual order is
  // taken, and each reel must bear it out.
  if (line && line->source == OrderSource::found && line->order.size() == 4 &&
      line->order[1] > line->order[3]) {
    line = choose_line(file, describe({line->order[0], line->order[3], line->order[2], line->order[1]}),
                       impedance_);
    if (line)
      std::tie(line->source, line->doubts) = std::pair(OrderSource::assumed, std::vector<std::string>());
  }
  try {
    std::optional<MeasuredLine> given = ports.empty() ? std::nullopt : choose_line(file, ports, impedance_);
    if (given && line && have_same_through_paths(given->order, line->order)) given->doubts.clear();
    if (given && (!line || given->doubts.empty())) line = std::move(given);
  } catch (const InputError&) {
    if (!line) throw;
  }
  if (!line) throw InputError(ask_for_ports(file));
  if (!line->doubts.empty()) throw InputError(line->doubts.front());
  if (!line->undriven_ports.empty())
    throw InputError(fmt::format("{}: its port {} was not driven; measure it with a full calibration",
                                 file.name, line->undriven_ports.front() + 1));
  if (line->source == OrderSource::assumed || line->source == OrderSource::found)
    assumed_order_ = line->order;
  std::ranges::copy(file.warnings, std::back_inserter(warnings));
  return line->mixed;
}

void TestBoards::take_out_of(MeasuredLine& line, const std::filesystem::path& file) const {
  if (has_signature(file, kBareSignature)) throw InputError("its boards have been taken out already");
  if (!line.undriven_ports.empty())
    throw InputError("the boards can be taken out only of a file that was driven from both ends");
  if (assumed_order_ && *assumed_order_ != line.order && have_same_through_paths(*assumed_order_, line.order))
    throw InputError(
        fmt::format("the data of {} do not show that its ports are in the order of this file; if they are, "
                    "give --ports {}",
                    names_[0], describe(line.order)));
  take_out(boards_, line);
}

std::string TestBoards::in_words() const {
  return fmt::format("The test boards are taken out by {} {}, from {} to {}.",
                     is_thru_ ? "the 2x-thru" : "the known", fmt::join(names_, " and "),
                     hertz(boards_.frequencies().front()), hertz(boards_.frequencies().back()));
}

nlohmann::ordered_json TestBoards::as_json() const {
  using Tree = nlohmann::ordered_json;
  return {{"method", is_thru_ ? "thru" : "remove"},
          {"files", names_},
          {"from", boards_.frequencies().front()},
          {"to", boards_.frequencies().back()},
          {"reason", boards_.why_no_higher.empty() ? Tree() : Tree(boards_.why_no_higher)}};
}

}  // namespace twinyield
