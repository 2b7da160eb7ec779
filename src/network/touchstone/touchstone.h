// Reads Touchstone files of versions 1, 2.0 and 2.1, and writes version 1.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "network/response.h"

namespace twinyield {

inline constexpr std::string_view kTouchstoneSignature = "! Computed by twinyield";

inline constexpr size_t kMaxTouchstoneBytes = 1'000'000'000;
inline constexpr size_t kMaxTouchstonePorts = 4096;

inline constexpr std::string_view kOwnPairComment =
    "Single-ended. The through paths are 1->2 (wire 1) and 3->4 (wire 2); ports 1 and 3 are at end 1.";

/// How a file is known to be single-ended or in mixed mode.
enum class ModeSource : uint8_t { assumed, keyword, comments, declared };

struct Touchstone {
  std::string name;
  std::string version = "1";
  char parameter = 'S';            ///< What the file holds: S, Y or Z. `network` is always S.
  std::vector<double> references;  ///< Of the single-ended ports, in ohms.
  /// The file gives no impedance, or gives one without saying how it applies to the modes.
  bool references_are_assumed = false;
  bool is_renormalised = false;  ///< From the impedances in the comments to `references`.
  std::vector<Mode> modes;       ///< The mode of each row, if the file is in mixed mode.
  ModeSource mode_source = ModeSource::assumed;
  bool states_physical_ports = false;  ///< The file says which physical ports form a pair.
  bool is_own_pair = false;            ///< The file has kOwnPairComment, as twinyield writes a pair.
  size_t noise_points = 0;
  size_t repeated_points = 0;  ///< Of points with one frequency, only the first is kept.
  Response network;            ///< With its rows in the file's own order.
  std::vector<std::string> warnings;

  [[nodiscard]] Response single_ended() const;
};

/// The user's declaration of a file's modes takes precedence over its comments.
struct ModeDeclaration {
  std::string order = {};                    ///< A list such as "d1,c1,d2,c2", or "none", or empty.
  std::string_view option = "--mixed-mode";  ///< What messages call it.
};

/// A version 1 file takes its number of ports from `name`. Throws an InputError with the line and the cause.
Touchstone parse_touchstone(std::string_view text, const std::string& name,
                            const ModeDeclaration& declared = {});
/// Messages call the file `shown`, if that is given. Its ending must then be the path's.
Touchstone read_touchstone(const std::filesystem::path& path, const ModeDeclaration& declared = {},
                           const std::string& shown = {});

/// Returns a single-ended file of version 1 in full precision, from the ports d1, d2, c1, c2 or 1, 2. The
/// format is ASCII, so any other character in the remarks is written as an escape.
std::string touchstone_text(const Response& mixed, std::span<const std::string> remarks,
                            std::string_view signature = kTouchstoneSignature);

/// Writes such a text, and replaces only a file that it wrote before.
void write_touchstone(const std::filesystem::path& path, size_t ports, const std::string& text);

}  // namespace twinyield
