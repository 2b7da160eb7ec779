#include "analyses/floor/bare_files.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "files/pending_file.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

TestBoards boards_of(const MeasurementOptions& options) {
  if (!options.has_boards())
    throw InputError("give the test boards, as a 2x-thru with --thru or as a known board with --remove");
  const auto read = [&](const std::string& name) {
    return read_touchstone(options.path_of(name), {options.mixed_mode}, name);
  };
  return {options, read, std::nullopt};
}

/// Claims every name before anything is written.
std::vector<std::filesystem::path> bare_names(const MeasurementOptions& options,
                                              const std::filesystem::path& output, size_t ports) {
  const std::string ending = fmt::format(".s{}p", ports);
  const bool is_folder = options.files.size() > 1 || !output.has_filename() || is_directory(output);
  if (!is_folder && lower_case(output.extension().string()) != ending)
    throw InputError(fmt::format("{} must end in {}, or in / for a folder", output.string(), ending));
  if (is_folder && exists(output) && !is_directory(output))
    throw InputError(output.string() + " is a file, and several cables need a folder");
  std::vector<std::filesystem::path> names;
  for (const std::string& file : options.files) {
    const std::filesystem::path name =
        is_folder ? output / std::filesystem::path(file).filename().replace_extension(ending) : output;
    if (std::ranges::count(names, name) > 0)
      throw InputError(fmt::format("two of the files would both be written to {}", name.string()));
    if (std::error_code ignored; equivalent(name, options.path_of(file), ignored))
      throw InputError(name.string() + " is the measured file itself; choose another name or folder");
    require_own_file(name, kBareSignature);
    names.push_back(name);
  }
  if (std::error_code ignored; is_folder) create_directories(output, ignored);
  return names;
}

}  // namespace

BareFiles::BareFiles(const MeasurementOptions& options, const std::filesystem::path& output)
    : boards(boards_of(options)), warnings(boards.warnings) {
  const std::vector<std::filesystem::path> names = bare_names(options, output, boards.ports());
  for (size_t k = 0; k < names.size(); ++k) {
    const std::string shown = printable(options.files[k], 400);
    try {
      MeasuredLine line =
          line_of(read_touchstone(options.path_of(options.files[k]), {options.mixed_mode}, options.files[k]),
                  boards.ports(), options.ports, boards.impedance());
      if (!line.doubts.empty()) throw InputError(line.doubts.front());
      if (const std::string blank = line.any_blank_trace(); !blank.empty())
        throw InputError(fmt::format("its {} is blank, and was never measured", blank));
      boards.take_out_of(line, options.path_of(options.files[k]));
      std::ranges::copy(line.warnings, std::back_inserter(warnings));
      if (!line.cut.cause.empty() && boards.boards().why_no_higher.empty())
        warnings.push_back(fmt::format("{} loses a part of its band, as {}", shown, line.cut.cause));
      replace_own_file(
          names[k],
          touchstone_text(line.mixed, std::array{"Measured: " + shown, boards.in_words()}, kBareSignature),
          kBareSignature);
      written.push_back(names[k].string());
    } catch (const InputError& error) {
      faults.push_back(about_file(shown, error.what()));
    }
  }
}

nlohmann::ordered_json BareFiles::as_json() const {
  return {{"files", written}, {"boards", boards.as_json()}, {"faults", faults}, {"warnings", warnings}};
}

}  // namespace twinyield
