// These marks make a file one of twinyield's results. docs/result-file.md gives the layout.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "results/hdf5.h"

namespace twinyield {

inline constexpr std::string_view kResultFormat = "twinyield";
inline constexpr uint64_t kResultFormatVersion = 1;

enum class ResultKind : uint8_t { yield, sweep, sensitivity, allocation, centring, fit };
/// Returns the name that the attribute `kind` has.
std::string_view name_of(ResultKind kind);
ResultKind kind_of(const Hdf5Node& result);
/// An analysis that writes a new study is stored as the run of that study, with its own table.
constexpr bool has_cable_rows(ResultKind kind) {
  return kind != ResultKind::sweep && kind != ResultKind::sensitivity;
}

/// Throws an InputError if the file cannot be read.
bool starts_as_hdf5(const std::filesystem::path& path);

/// Throws an InputError unless the file is a whole result of a version that this program reads.
Hdf5Node open_result(const std::filesystem::path& path);

/// Throws an InputError if something other than a result has this name.
void require_replaceable(const std::filesystem::path& path);

/// Returns the study that a result was run from, as text that runs again.
std::string read_study_text(const std::filesystem::path& path);

[[noreturn]] void throw_damaged(const std::filesystem::path& path, const Hdf5Error& error);

/// Runs `read` on an open result, and turns a failure of HDF5 into one line about the file.
template <class Read>
auto reading_result(const std::filesystem::path& path, Read read) {
  try {
    return read(open_result(path));
  } catch (const Hdf5Error& error) {
    throw_damaged(path, error);
  }
}

}  // namespace twinyield
