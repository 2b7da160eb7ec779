#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>

#include "analyses/floor/measured_file.h"
#include "network/boards/boards.h"

namespace twinyield {

inline constexpr std::string_view kBareSignature = "! De-embedded by twinyield";

/// The boards that a setup names.
class TestBoards {
 public:
  using Reader = std::function<Touchstone(const std::string& name)>;

  /// They are referred to `impedance`, or else to their file's own. Throws an InputError that names the file.
  TestBoards(const MeasurementSetup& setup, const Reader& read, std::optional<double> impedance);

  [[nodiscard]] size_t ports() const { return boards_.known[0].ports; }
  [[nodiscard]] double impedance() const { return impedance_; }
  [[nodiscard]] const Boards& boards() const { return boards_; }
  /// Takes them out of a line that has their ports and their impedance. Throws an InputError.
  void take_out_of(MeasuredLine& line, const std::filesystem::path& file) const;
  /// Says which boards they are, and over which band they hold.
  [[nodiscard]] std::string in_words() const;
  [[nodiscard]] nlohmann::ordered_json as_json() const;

  std::vector<std::string> warnings;

 private:
  Response read_board(const Touchstone& file, const std::string& ports);

  std::vector<std::string> names_;
  bool is_thru_;
  double impedance_ = 0;
  std::optional<PortOrder> assumed_order_;  ///< The boards', if only their data say which ports share an end.
  Boards boards_;
};

}  // namespace twinyield
