#include "section/dielectric.h"

namespace twinyield {

Complex dispersion(const SectionOptions& options, double frequency) {
  if (options.dielectric == DielectricModel::constant) return -kJ;
  const auto relaxation = [](double f) { return std::log(Complex(1e12, f) / Complex(1e3, f)); };
  const Complex at_reference = relaxation(options.dielectric_frequency);
  return (at_reference.real() - relaxation(frequency)) / at_reference.imag();
}

}  // namespace twinyield
