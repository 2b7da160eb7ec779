#pragma once

#include <cstdint>

namespace twinyield {

enum class SectionModel : uint8_t { field, conformal };
enum class DielectricModel : uint8_t { causal, constant };

struct SectionOptions {
  SectionModel model = SectionModel::field;
  DielectricModel dielectric = DielectricModel::causal;
  double dielectric_frequency = 1e9;  ///< Where the permittivities and loss tangents are stated, in Hz.
  bool surrogate = true;
  bool full_wave = true;

  /// Returns the options for work that only plans which frequencies to solve.
  [[nodiscard]] SectionOptions quasi_static() const {
    SectionOptions plain = *this;
    plain.full_wave = false;
    return plain;
  }
};

}  // namespace twinyield
