// Touchstone files, versions 1, 2.0 and 2.1.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/network.h"

namespace twinyield {

inline constexpr size_t kMostTouchstoneBytes = 1'000'000'000;
inline constexpr size_t kMostTouchstonePorts = 4096;

struct Touchstone {
  std::string name;
  std::string version = "1";
  char parameter = 'S';            ///< As the file holds them. `network` is always S.
  std::vector<double> references;  ///< Of the single-ended ports.
  std::vector<Mode> modes;         ///< What each row is, if the file is in mixed mode.
  bool modes_from_comments = false;
  size_t noise_points = 0;
  Network network;  ///< In the file's own order.
  std::vector<std::string> warnings;

  [[nodiscard]] Network single_ended() const;
  /// Of a two-port or a four-port: as the file's modes say, or as its through paths show.
  [[nodiscard]] std::optional<PortOrder> port_order() const;
};

/// A version 1 file takes its number of ports from `name`. Throws an InputError with the line and the cause.
Touchstone parse_touchstone(std::string_view text, const std::string& name);
Touchstone read_touchstone(const std::filesystem::path& path);

/// Version 1, single-ended and in full precision, from the ports d1, d2, c1, c2 or 1, 2.
/// It replaces only a file that it wrote before.
void write_touchstone(const std::filesystem::path& path, const Network& mixed,
                      const std::string& description);

}  // namespace twinyield
