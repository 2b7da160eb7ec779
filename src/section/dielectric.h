#pragma once

#include "cable/modal.h"
#include "cable/section_options.h"

namespace twinyield {

/// Returns D(f) in eps(f)/eps = 1 + tan(delta) D(f). It is -j where the material is stated, and everywhere if
/// the model is constant. The causal model is the wideband Debye one of Djordjevic and Sarkar (2001), from 1
/// kHz to 1 THz.
Complex dispersion(const SectionOptions& options, double frequency);

/// This holds all that the dielectrics of a cross-section contribute to the line.
struct Capacitances {
  Modal<double> undispersed;  ///< This is C, with the permittivities as stated.
  Modal<double> lossy;        ///< This is the sum, over the dielectrics, of tan(delta) eps dC/d(eps).

  [[nodiscard]] Modal<Complex> admittance(double frequency, Complex dispersion_there) const {
    return kJ * (kTwoPi * frequency) * (undispersed + dispersion_there * lossy);
  }
};

}  // namespace twinyield
