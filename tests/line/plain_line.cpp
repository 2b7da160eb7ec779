#include "line/plain_line.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace twinyield {

FourPort plain_line(const PerMetre& line, double length, double port_impedance) {
  using Wide = std::complex<long double>;
  using Matrix = Eigen::Matrix<Wide, Eigen::Dynamic, Eigen::Dynamic>;
  const auto between_wires = [](const Modal<Complex>& m) {
    const Wide mean = (Wide(m.dd) + Wide(m.cc)) / 2.0L;
    const Wide mutual = (Wide(m.cc) - Wide(m.dd)) / 2.0L;
    return Matrix{{mean + Wide(m.dc), mutual}, {mutual, mean - Wide(m.dc)}};
  };
  const Matrix z = between_wires(line.z);
  const Eigen::ComplexEigenSolver<Matrix> modes(z.lazyProduct(between_wires(line.y)));
  Matrix incident(4, 4);
  Matrix scattered(4, 4);
  for (Eigen::Index m = 0; m < 2; ++m) {
    const Wide gamma = Wide(0, 1) * std::sqrt(-modes.eigenvalues()(m));
    const Wide decay = std::exp(-gamma * Wide(length));
    const Matrix voltage = modes.eigenvectors().col(m);
    const Matrix current = z.inverse().lazyProduct(voltage) * (gamma * Wide(port_impedance));
    // Column m is the wave that leaves end 1, and column m + 2 the one that leaves end 2.
    incident.col(m) << voltage + current, (voltage - current) * decay;
    scattered.col(m) << voltage - current, (voltage + current) * decay;
    incident.col(m + 2) << (voltage - current) * decay, voltage + current;
    scattered.col(m + 2) << (voltage + current) * decay, voltage - current;
  }
  const Matrix to_mixed =
      Eigen::MatrixXd{{1, -1, 0, 0}, {0, 0, 1, -1}, {1, 1, 0, 0}, {0, 0, 1, 1}}.cast<Wide>();
  const Matrix s = to_mixed * scattered * Matrix((to_mixed * incident).inverse());
  FourPort result;
  for (int row = 0; row < 4; ++row) {
    for (int column = 0; column < 4; ++column) result[row][column] = Complex(s(row, column));
  }
  return result;
}

}  // namespace twinyield
