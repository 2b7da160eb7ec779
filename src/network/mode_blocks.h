#pragma once

#include <Eigen/Core>

#include "network/response.h"

namespace twinyield {

/// Returns the block [dd dc; cd cc] from one end to another. A coax's one mode is put on both diagonal
/// elements, so that the same matrix algebra serves.
inline Eigen::Matrix2cd block_of_modes(const Response& link, size_t f, size_t to_end, size_t from_end) {
  if (link.ports == 2) return Eigen::Matrix2cd::Identity() * link(f, to_end, from_end);
  return Eigen::Matrix2cd{{link(f, to_end, from_end), link(f, to_end, from_end + 2)},
                          {link(f, to_end + 2, from_end), link(f, to_end + 2, from_end + 2)}};
}

/// A link at one frequency, as four of those.
struct EndBlocks {
  Eigen::Matrix2cd s11, s12, s21, s22;

  static EndBlocks of(const Response& link, size_t f) {
    return {block_of_modes(link, f, 0, 0), block_of_modes(link, f, 0, 1), block_of_modes(link, f, 1, 0),
            block_of_modes(link, f, 1, 1)};
  }
  void store(Response& link, size_t f) const {
    const std::array blocks{&s11, &s12, &s21, &s22};
    for (size_t row = 0; row < link.ports; ++row) {
      for (size_t column = 0; column < link.ports; ++column)
        link(f, row, column) = (*blocks[2 * (row % 2) + column % 2])(row < 2 ? 0 : 1, column < 2 ? 0 : 1);
    }
  }
};

/// Returns the principal root of a block near the identity.
inline Eigen::Matrix2cd square_root(const Eigen::Matrix2cd& block) {
  const Complex root = std::sqrt(block(0, 0) * block(1, 1) - block(0, 1) * block(1, 0));
  return (block + root * Eigen::Matrix2cd::Identity()) / std::sqrt(block.trace() + 2.0 * root);
}

}  // namespace twinyield
