#pragma once

#include <Eigen/Core>

#include "analyses/fitting/board_errors.h"
#include "study/definition.h"

namespace twinyield {

/// One mixed-mode S-parameter, with the ports d1, d2, c1, c2. A cable is reciprocal, so it stands for the
/// mean of itself and its transpose.
struct SParameter {
  size_t row;
  size_t column;

  [[nodiscard]] bool is_transmitted() const { return row % 2 != column % 2; }
  [[nodiscard]] bool converts() const { return row / 2 != column / 2; }
  /// Returns a name such as "Scd21", or for two ports "S21".
  [[nodiscard]] std::string name(size_t ports) const;
};

std::vector<SParameter> parameters_of(size_t ports);
/// Returns a row for each frequency, and a column for each of those parameters.
Eigen::MatrixXcd columns_of(std::span<const Complex> matrices, size_t ports);

struct ReelData {
  /// More points than this add little but time.
  static constexpr size_t kMostPoints = 2000;

  /// Takes the frequencies within the study's band, or up to `most` evenly chosen ones. Throws an InputError
  /// if there are too few.
  ReelData(const Response& mixed_mode, const StudyDefinition& study, size_t most);

  /// Returns the data at the lowest `share` of the frequencies, or at as many as a fit needs.
  [[nodiscard]] ReelData lowest(double share) const;

  /// Returns the network that has these S-parameters in place of the measured ones.
  [[nodiscard]] Response network_of(const Eigen::MatrixXcd& columns) const;

  Response network;  ///< The measurement at the frequencies that are fitted.
  size_t ports;
  std::vector<SParameter> parameters;
  std::vector<double> frequencies;
  Eigen::MatrixXcd measured;  ///< In the layout of `columns_of`.
  double length_ratio = 1;    ///< The length that the sample was cut to, over the study's.
  BoardErrors boards = {};
};

}  // namespace twinyield
