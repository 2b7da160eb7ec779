#include "network/cascade.h"

#include <Eigen/LU>

#include "network/mode_blocks.h"

namespace twinyield {

using ModeBlock = Eigen::Matrix2cd;

Response cascade(const Response& first, const Response& second) {
  Response joined = first;
  for (size_t f = 0; f < joined.frequencies.size(); ++f) {
    const EndBlocks a = EndBlocks::of(first, f);
    const EndBlocks b = EndBlocks::of(second, f);
    // The waves that cross the joint in each direction, with all their echoes.
    const ModeBlock forward = ModeBlock(ModeBlock::Identity() - a.s22 * b.s11).inverse() * a.s21;
    const ModeBlock backward = ModeBlock(ModeBlock::Identity() - b.s11 * a.s22).inverse() * b.s12;
    EndBlocks{a.s11 + a.s12 * b.s11 * forward, a.s12 * backward, b.s21 * forward,
              b.s22 + b.s21 * a.s22 * backward}
        .store(joined, f);
  }
  return joined;
}

// The inverse's incident waves are the link's outgoing ones, so its matrix is S^-1 with the ends exchanged.
// That is inverted by blocks about S12 and S21, since a matched link has no S11 to pivot on.
Response inverse_of(const Response& link) {
  Response inverse = link;
  for (size_t f = 0; f < link.frequencies.size(); ++f) {
    const EndBlocks s = EndBlocks::of(link, f);
    const ModeBlock undo12 = s.s12.inverse();
    const ModeBlock forward = ModeBlock(s.s21 - s.s22 * undo12 * s.s11).inverse();
    const ModeBlock near = -undo12 * s.s11 * forward;
    EndBlocks{near, undo12 - near * s.s22 * undo12, forward, -forward * s.s22 * undo12}.store(inverse, f);
  }
  return inverse;
}

}  // namespace twinyield
