// The marks that make a file one of twinyield's results. docs/result-file.md gives the layout.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "results/hdf5.h"

namespace twinyield {

inline constexpr std::string_view kResultFormat = "twinyield";
inline constexpr uint64_t kResultFormatVersion = 1;
/// Rises when a study's text comes to mean something else, as by a new default.
inline constexpr uint64_t kStudyRules = 3;

struct ResultKind {
  std::string name = "yield";  ///< The attribute `kind`.
  std::string command = "run";

  bool operator==(const ResultKind&) const = default;
};

/// An analysis that writes a new study is stored as the run of that study, with its own tables.
inline bool holds_a_run(const Hdf5Node& result) { return result.has("passed"); }

/// Throws an InputError if the file cannot be read.
bool starts_as_hdf5(const std::filesystem::path& path);

/// A finished result is in a file, or for a notebook in memory.
struct StoredResult {
  StoredResult() = default;
  StoredResult(std::filesystem::path file) : path(std::move(file)) {}
  StoredResult(const std::string& file) : path(file) {}
  explicit StoredResult(Hdf5Node root)
      : path(kUnnamed), in_memory(std::make_shared<Hdf5Node>(std::move(root))) {}

  [[nodiscard]] bool has_file() const { return !in_memory || path != kUnnamed; }

  static constexpr std::string_view kUnnamed = "the result";
  /// Messages and commands name the result so. One in memory may go by the name of its study's file.
  std::filesystem::path path;
  std::shared_ptr<const Hdf5Node> in_memory;
};

/// Throws an InputError unless it is a whole result of a version that this program reads.
Hdf5Node open_result(const StoredResult& result);

/// Throws an InputError if something other than a result of this kind has this name.
void require_replaceable(const std::filesystem::path& path, const ResultKind& kind);

/// Returns the study that a result was run from, as text that runs again.
std::string read_study_text(const StoredResult& result);

[[noreturn]] void throw_damaged(const std::filesystem::path& path, const Hdf5Error& error);

/// Runs `read` on an open result, and turns a failure of HDF5 into one line about the file.
template <class Read>
auto reading_result(const StoredResult& result, Read read) {
  try {
    return read(open_result(result));
  } catch (const Hdf5Error& error) {
    throw_damaged(result.path, error);
  }
}

}  // namespace twinyield
