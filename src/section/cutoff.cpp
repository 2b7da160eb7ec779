// At its cut-off the first waveguide mode is purely transverse electric, and its field H along the cable
// solves div(grad H / eps) + k^2 H = 0, with no normal slope on the metal. That condition is the natural one,
// so bilinear elements on a plain grid need not follow the outlines, and only their integrals do (the finite
// cell method; Parvizian, Duester and Rank 2007, Comput. Mech. 41, 121).
#include "section/cutoff.h"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <utility>

#include "cable/dielectrics.h"
#include "cable/foil.h"
#include "cable/outline.h"
#include "cable/temperature.h"
#include "math/constants.h"

namespace twinyield {
namespace {

constexpr int kCellsAcross = 48;
constexpr int kPixelsPerCell = 8;

/// The cross-section as a picture of its permittivity, which is 0 in the metal and outside it.
struct Raster {
  Point corner;
  double pixel;
  int columns, rows;
  std::vector<double> values = std::vector<double>(static_cast<size_t>(columns) * rows);

  [[nodiscard]] Point centre_of(int column, int row) const {
    return corner + pixel * Point(column + 0.5, row + 0.5);
  }

  void paint(std::span<const Point> polygon, double permittivity) {
    std::vector<std::vector<double>> crossings(rows);
    for (size_t i = 0; i < polygon.size(); ++i) {
      const Point a = (polygon[i] - centre_of(0, 0)) / pixel;
      const Point b = (polygon[(i + 1) % polygon.size()] - centre_of(0, 0)) / pixel;
      const auto [low, high] = std::minmax({a.imag(), b.imag()});
      for (int row = std::max(static_cast<int>(std::ceil(low)), 0); row < high && row < rows; ++row)
        crossings[row].push_back(std::lerp(a.real(), b.real(), (row - a.imag()) / (b.imag() - a.imag())));
    }
    for (int row = 0; row < rows; ++row) {
      std::ranges::sort(crossings[row]);
      for (size_t k = 0; k + 1 < crossings[row].size(); k += 2) {
        for (int column = std::max(static_cast<int>(std::ceil(crossings[row][k])), 0);
             column < crossings[row][k + 1] && column < columns; ++column)
          values[row * columns + column] = permittivity;
      }
    }
  }

  /// Where a drain lies against the foil, a few pixels may be cut off, and would have a mode of their own at
  /// 0 Hz. Returns the share of the picture that is kept.
  double keep_largest_region() {
    std::vector<double> unvisited = values;
    std::vector<int> largest;
    std::vector<int> region;
    const auto visit = [&](int column, int row) {
      if (column >= 0 && column < columns && row >= 0 && row < rows &&
          std::exchange(unvisited[row * columns + column], 0) > 0)
        region.push_back(row * columns + column);
    };
    for (int first = 0; first < columns * rows; ++first, region.clear()) {
      visit(first % columns, first / columns);
      for (size_t next = 0; next != region.size();) {
        const auto [row, column] = std::div(region[next++], columns);
        for (const auto [right, up] : {std::array{1, 0}, {-1, 0}, {0, 1}, {0, -1}})
          visit(column + right, row + up);
      }
      if (region.size() > largest.size()) largest.swap(region);
    }
    for (const int place : largest) unvisited[place] = values[place];
    values = std::move(unvisited);
    return static_cast<double>(largest.size()) / static_cast<double>(values.size());
  }
};

Raster raster_of(const Cable& cable) {
  const std::vector<OutlinePart> parts = outline_of(cable);
  const std::span<const Point> inner_face = std::span(parts.front().points).first(kOutlinePoints / 2);
  const auto [low, high] = bounds_of(inner_face);
  const Point size = high - low;
  const double cell = std::sqrt(size.real() * size.imag()) / kCellsAcross;
  const auto pixels_for = [&](double length) {
    return kPixelsPerCell * static_cast<int>(std::ceil(length / cell));
  };
  Raster raster{low, cell / kPixelsPerCell, pixels_for(size.real()), pixels_for(size.imag())};
  raster.paint(inner_face, cable.fill_permittivity);
  for (const OutlinePart& part : std::span(parts).subspan(1)) raster.paint(part.points, part.permittivity);
  return raster;
}

}  // namespace

double cutoff_of(const Cable& cable) {
  const Cable closed = with_materials_at_temperature(without_seam(cable));
  Raster raster = raster_of(closed);
  // A coax whose gap is too thin for the pixels has one wavelength round it.
  if (constexpr double kLeastShare = 0.03; raster.keep_largest_region() < kLeastShare)
    return kSpeedOfLight / std::sqrt(highest_permittivity(closed)) /
           foil_of(closed, lay_out(closed)).circumference();
  const int across = raster.columns / kPixelsPerCell + 1;
  const int nodes = across * (raster.rows / kPixelsPerCell + 1);
  // Lengths count in cells. The shift lets the constant field, which is no mode, be solved for and removed.
  constexpr double kShift = 0.1 / (kCellsAcross * kCellsAcross);
  std::vector<Eigen::Triplet<double>> stiffness;
  std::vector<Eigen::Triplet<double>> mass;
  Eigen::VectorXd field(nodes);
  for (int node = 0; node < nodes; ++node) {
    const auto [y, x] = std::div(node, across);
    field[node] = x + 0.7 * y;
    // A node in the metal has no equation otherwise.
    stiffness.emplace_back(node, node, 1e-12);
    if (x + 1 == across || node + across >= nodes) continue;
    Eigen::Matrix4d of_slopes = Eigen::Matrix4d::Zero();
    Eigen::Matrix4d of_values = Eigen::Matrix4d::Zero();
    for (int pixel = 0; pixel < kPixelsPerCell * kPixelsPerCell; ++pixel) {
      const auto [up, along] = std::div(pixel, kPixelsPerCell);
      const double permittivity =
          raster.values[(y * kPixelsPerCell + up) * raster.columns + x * kPixelsPerCell + along];
      if (permittivity == 0) continue;
      const double u = (along + 0.5) / kPixelsPerCell;
      const double v = (up + 0.5) / kPixelsPerCell;
      const std::array value{(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v};
      const std::array by_x{v - 1, 1 - v, -v, v};
      const std::array by_y{u - 1, -u, 1 - u, u};
      for (int i = 0; i < 16; ++i) {
        of_slopes.data()[i] += (by_x[i / 4] * by_x[i % 4] + by_y[i / 4] * by_y[i % 4]) / permittivity;
        of_values.data()[i] += value[i / 4] * value[i % 4];
      }
    }
    const std::array corners{node, node + 1, node + across, node + across + 1};
    for (int i = 0; i < 16 && of_values(0, 0) > 0; ++i) {
      stiffness.emplace_back(corners[i / 4], corners[i % 4],
                             of_slopes.data()[i] + kShift * of_values.data()[i]);
      mass.emplace_back(corners[i / 4], corners[i % 4], of_values.data()[i]);
    }
  }
  Eigen::SparseMatrix<double> shifted(nodes, nodes);
  Eigen::SparseMatrix<double> weights(nodes, nodes);
  shifted.setFromTriplets(stiffness.begin(), stiffness.end());
  weights.setFromTriplets(mass.begin(), mass.end());
  const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(shifted);
  const Eigen::VectorXd areas = weights * Eigen::VectorXd(Eigen::VectorXd::Ones(nodes));
  // Inverse iteration. Two modes that are close converge slowly, but then either cut-off will do.
  double eigenvalue = HUGE_VAL;
  for (double before = 0; std::abs(1 - before / eigenvalue) > 1e-5;) {
    field.array() -= areas.dot(field) / areas.sum();
    const Eigen::VectorXd load = weights * field;
    const Eigen::VectorXd next = factors.solve(load);
    before = std::exchange(eigenvalue, load.dot(field) / load.dot(next));
    field = eigenvalue * next;
  }
  return kSpeedOfLight * std::sqrt(eigenvalue - kShift) / (kTwoPi * kPixelsPerCell * raster.pixel);
}

}  // namespace twinyield
