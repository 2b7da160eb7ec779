// The table of a cable's inputs. It drives parsing, sampling, --set and the names in a result.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "cable/cable.h"

namespace twinyield {

enum class Dimension : uint8_t { none, length, angle, conductivity, frequency, impedance, time, loss };

std::string_view si_unit(Dimension dimension);

struct Input {
  std::string key;  ///< As "wire1.offset_x".
  Dimension dimension;
  double low;  ///< The least and the greatest value that a cable can have.
  double high;
  double default_value;  ///< NaN where there is none.
  std::string_view meaning;
  size_t offset;  ///< Of its number within a Cable.

  [[nodiscard]] std::string_view table() const { return std::string_view(key).substr(0, key.find('.')); }
  [[nodiscard]] std::string_view name() const { return std::string_view(key).substr(key.find('.') + 1); }
  [[nodiscard]] bool shapes_section() const {
    return offset != offsetof(Cable, length) && offset < offsetof(Cable, along);
  }
  [[nodiscard]] bool allows(double value) const { return value >= low && value <= high; }
  [[nodiscard]] double get(const Cable& cable) const {
    double value = 0;
    std::memcpy(&value, reinterpret_cast<const std::byte*>(&cable) + offset, sizeof value);
    return value;
  }
  void set(Cable& cable, double value) const {
    std::memcpy(reinterpret_cast<std::byte*>(&cable) + offset, &value, sizeof value);
  }
};

/// Every input. The order fixes which random numbers an input draws and its status code: only append.
std::span<const Input> inputs();

/// Null if there is no such key.
const Input* find_input(std::string_view key);

/// Equal for two cables that differ in nothing but the values of their inputs.
std::string construction_of(const Cable& cable);

/// The conductivity of a material in S/m by its lower-case name or chemical symbol, or 0.
double conductivity_of(std::string_view material);
inline constexpr std::array<std::string_view, 4> kMaterials{"copper", "aluminium", "tin", "silver"};

/// The values that one input takes over a study, and where most of them lie.
struct InputRange {
  const Input* input;
  double low;
  double high;
  double centre;
  double spread;

  [[nodiscard]] bool holds(const Cable& cable) const {
    return input->get(cable) >= low && input->get(cable) <= high;
  }
};

}  // namespace twinyield
