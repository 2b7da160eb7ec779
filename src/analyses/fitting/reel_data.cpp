#include "analyses/fitting/reel_data.h"

#include <fmt/format.h>

#include <algorithm>

#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// Fewer points cannot show whether the model explains them.
constexpr size_t kFewestPoints = 10;

}  // namespace

std::string SParameter::name(size_t ports) const {
  const std::string modes = ports == 2 ? "" : std::string{"dc"[row / 2], "dc"[column / 2]};
  return fmt::format("S{}{}{}", modes, row % 2 + 1, column % 2 + 1);
}

std::vector<SParameter> parameters_of(size_t ports) {
  std::vector<SParameter> parameters;
  for (size_t column = 0; column < ports; ++column) {
    for (size_t row = column; row < ports; ++row) parameters.push_back({row, column});
  }
  return parameters;
}

Eigen::MatrixXcd columns_of(std::span<const Complex> matrices, size_t ports) {
  const std::vector<SParameter> parameters = parameters_of(ports);
  Eigen::MatrixXcd columns(matrices.size() / (ports * ports), parameters.size());
  for (Eigen::Index f = 0; f < columns.rows(); ++f) {
    const Complex* s = &matrices[f * ports * ports];
    for (Eigen::Index p = 0; p < columns.cols(); ++p) {
      const auto [row, column] = parameters[p];
      columns(f, p) = (s[row * ports + column] + s[column * ports + row]) / 2.0;
    }
  }
  return columns;
}

ReelData::ReelData(const Response& mixed_mode, const StudyDefinition& study, size_t most)
    : ports(mixed_mode.ports), parameters(parameters_of(ports)) {
  const std::vector<double>& all = mixed_mode.frequencies;
  const auto first = static_cast<size_t>(
      std::ranges::lower_bound(all, study.frequencies.front() * (1 - kSameFrequency)) - all.begin());
  const auto end = static_cast<size_t>(
      std::ranges::upper_bound(all, study.frequencies.back() * (1 + kSameFrequency)) - all.begin());
  if (end < first + kFewestPoints) {
    throw InputError(fmt::format(
        "it has {} frequencies within the study's band of {} to {}, and a fit needs {}", end - first,
        hertz(study.frequencies.front()), hertz(study.frequencies.back()), kFewestPoints));
  }
  std::vector<size_t> points;
  for (size_t f = first; f < end; f += (end - first - 1) / most + 1) points.push_back(f);
  network = at_points(mixed_mode, points);
  frequencies = network.frequencies;
  measured = columns_of(network.s, ports);
}

Response ReelData::network_of(const Eigen::MatrixXcd& columns) const {
  Response other = network;
  for (Eigen::Index f = 0; f < columns.rows(); ++f) {
    for (Eigen::Index p = 0; p < columns.cols(); ++p) {
      const auto [row, column] = parameters[p];
      other(f, row, column) = other(f, column, row) = columns(f, p);
    }
  }
  return other;
}

ReelData ReelData::lowest(double share) const {
  ReelData part = *this;
  part.frequencies.resize(
      std::max(static_cast<size_t>(share * static_cast<double>(frequencies.size())), kFewestPoints));
  part.measured = measured.topRows(std::ssize(part.frequencies));
  part.network.frequencies = part.frequencies;
  part.network.s.resize(part.frequencies.size() * ports * ports);
  return part;
}

}  // namespace twinyield
