#include "analyses/floor/test_floor.h"

#include <fmt/format.h>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

std::string with_slashes(std::string name) {
  std::ranges::replace(name, '\\', '/');
  return name;
}

/// A result or a calibrated study may lie elsewhere than the study that it came from.
std::optional<std::filesystem::path> find_beside(const StudyDefinition& study, const std::string& name) {
  for (const std::filesystem::path& folder :
       {study.written->file.parent_path(), std::filesystem::path(study.written->provenance.folder)}) {
    if (std::error_code ignored; exists(folder / with_slashes(name), ignored))
      return folder / with_slashes(name);
  }
  return std::nullopt;
}

const Node* embedded_file(const StudyDefinition& study, const std::string& name) {
  const Node* files = study.written->document.find(kEmbeddedFiles);
  return files != nullptr ? files->find(name) : nullptr;
}

/// Boards are measured again from time to time, so the study's own copy serves only where the file is gone.
Touchstone read_board_of(const StudyDefinition& study, const std::string& name,
                         const ModeDeclaration& modes) {
  if (const auto path = find_beside(study, name)) return read_touchstone(*path, modes, name);
  return parse_touchstone(embedded_file(study, name)->value, printable(name, 400), modes);
}

/// Of two rows for one file, the first keeps what they agree on.
void merge_rows(ListedReel& first, const ListedReel& again) {
  if (first.length != again.length && first.fault.empty())
    first.fault = printable(first.name, 400) + " is listed twice, with different lengths";
  if (first.origin.day != again.origin.day) first.origin.day.reset();
  for (size_t i = 0; i < first.origin.labels.size(); ++i) {
    if (first.origin.labels[i] != again.origin.labels[i]) first.origin.labels[i].clear();
  }
  if (!std::ranges::equal(first.gauges, again.gauges, {}, &GaugeReading::value, &GaugeReading::value))
    first.gauges.clear();
}

/// No two measurements have the same noise, so a file with another's bytes is a copy.
void mark_doubles(std::vector<ListedReel>& reels) {
  std::map<size_t, ListedReel*> by_content;
  for (ListedReel& reel : reels) {
    try {
      const auto [seen, is_new] =
          by_content.emplace(std::hash<std::string>()(read_bytes(reel.path, kMaxTouchstoneBytes)), &reel);
      if (is_new || std::filesystem::file_size(reel.path) == 0) continue;
      ListedReel& first = *seen->second;
      const bool is_same = equivalent(first.path, reel.path);
      if (is_same) merge_rows(first, reel);
      reel.fault = is_same ? printable(reel.name, 400) + " is listed twice, and counts only once"
                           : fmt::format("{} is a copy of {}, and so no measurement of its own reel",
                                         printable(reel.name, 400), printable(first.name, 400));
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): it is reported when the file is read.
    }
  }
}

}  // namespace

TestFloor::TestFloor(const StudyDefinition& study, const MeasurementOptions& options)
    : setup_(options),
      ports_(2 * static_cast<size_t>(study.nominal.wire_count())),
      impedance_(study.port_impedance) {
  const MeasurementSetup& own = study.measurement;
  for (const auto text : {&MeasurementSetup::ports, &MeasurementSetup::mixed_mode}) {
    if ((setup_.*text).empty()) setup_.*text = own.*text;
  }
  if (!options.files.empty() && !options.reels.empty())
    throw InputError("give either measured files or --reels, which lists them, and not both");
  for (const std::string& name : options.files) sheet_.reels.push_back({name, options.path_of(name)});
  if (options.files.empty()) read_sheet(study, options);

  if (!options.has_boards()) std::tie(setup_.thru, setup_.remove) = std::tie(own.thru, own.remove);
  if (!setup_.has_boards()) return;
  const auto read_board = [&](const std::string& name) {
    return options.has_boards() ? read_touchstone(options.path_of(name), {setup_.mixed_mode}, name)
                                : read_board_of(study, name, {setup_.mixed_mode});
  };
  if (const size_t ports = boards_.emplace(setup_, read_board, impedance_).ports(); ports != ports_)
    throw InputError(
        fmt::format("the test boards have {} ports, and the study's cable has {}", ports, ports_));
  // A pattern such as *.s4p takes in the boards' own file.
  for (const std::string& board : setup_.remove.empty() ? std::vector{setup_.thru} : setup_.remove) {
    const std::filesystem::path path =
        options.has_boards() ? options.path_of(board) : find_beside(study, board).value_or("");
    std::error_code ignored;
    if (std::erase_if(sheet_.reels,
                      [&](const ListedReel& reel) { return equivalent(reel.path, path, ignored); }) > 0)
      sheet_.warnings.push_back(printable(board, 400) +
                                " is the boards' own file, and is not counted as a reel");
  }
  if (sheet_.reels.empty()) throw InputError("no measured file was given but that of the boards");
}

void TestFloor::read_sheet(const StudyDefinition& study, const MeasurementOptions& options) {
  std::filesystem::path path = options.path_of(options.reels);
  if (options.reels.empty()) {
    setup_.reels = study.measurement.reels;
    if (setup_.sheet.empty()) setup_.sheet = study.measurement.sheet;
    if (setup_.reels.empty())
      throw InputError("no measured file was given; name the files, or their sheet with --reels");
    path = find_beside(study, setup_.reels).value_or(study.written->file.parent_path() / setup_.reels);
  }
  const Node* carried = options.reels.empty() ? embedded_file(study, setup_.reels) : nullptr;
  const bool is_in_memory = carried != nullptr || options.stand_ins.contains(setup_.reels);
  sheet_ = read_reel_sheet(carried != nullptr ? carried->value : read_bytes(path, kMaxAttachmentBytes),
                           {printable(setup_.reels, 400), setup_.sheet, is_in_memory}, study);
  const std::filesystem::path folder = is_in_memory ? "" : path.parent_path();
  for (ListedReel& reel : sheet_.reels)
    reel.path =
        options.stand_ins.contains(reel.name) ? options.path_of(reel.name) : folder / with_slashes(reel.name);
  mark_doubles(sheet_.reels);
}

std::vector<std::string> TestFloor::warnings() const {
  std::vector<std::string> all = sheet_.warnings;
  if (boards_) std::ranges::copy(boards_->warnings, std::back_inserter(all));
  return all;
}

MeasuredLine TestFloor::read(const ListedReel& reel, std::optional<Quality>* quality) const {
  if (!reel.fault.empty()) throw InputError(reel.fault);
  const Touchstone file = read_touchstone(reel.path, {setup_.mixed_mode}, reel.name);
  MeasuredLine line = line_of(file, ports_, setup_.ports, impedance_);
  if (quality != nullptr) *quality = quality_of(file, line);
  line.length = reel.length;
  try {
    if (boards_) boards_->take_out_of(line, reel.path);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.name, error.what()));
  }
  return line;
}

}  // namespace twinyield
