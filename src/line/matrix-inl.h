// 2x2 complex matrices on SIMD lanes, in the basis of `math/modal.h`.
#if defined(TWINYIELD_LINE_MATRIX_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef TWINYIELD_LINE_MATRIX_INL_H
#undef TWINYIELD_LINE_MATRIX_INL_H
#else
#define TWINYIELD_LINE_MATRIX_INL_H
#endif

#include "math/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

struct Matrix {
  Cx dd;
  Cx dc;
  Cx cd;
  Cx cc;
};

HWY_INLINE Matrix identity() {
  const Cx one = all(Complex{1});
  const Cx zero = all(Complex{});
  return {one, zero, zero, one};
}

HWY_INLINE Matrix load(const Modal<ComplexTile>& tile, size_t at) {
  const Cx imbalance = load(tile.dc, at);
  return {load(tile.dd, at), imbalance, imbalance, load(tile.cc, at)};
}

/// Of a symmetric matrix. What went only into its dc entry is never computed.
HWY_INLINE void store(const Matrix& m, Modal<ComplexTile>& tile, size_t at) {
  store(m.dd, tile.dd, at);
  store(m.cc, tile.cc, at);
  store(m.cd, tile.dc, at);
}

HWY_INLINE Matrix load(const BlockTile& tile, size_t at) {
  return {load(tile.dd, at), load(tile.dc, at), load(tile.cd, at), load(tile.cc, at)};
}

HWY_INLINE void store(const Matrix& m, BlockTile& tile, size_t at) {
  store(m.dd, tile.dd, at);
  store(m.dc, tile.dc, at);
  store(m.cd, tile.cd, at);
  store(m.cc, tile.cc, at);
}

HWY_INLINE Matrix operator+(const Matrix& a, const Matrix& b) {
  return {a.dd + b.dd, a.dc + b.dc, a.cd + b.cd, a.cc + b.cc};
}
HWY_INLINE Matrix operator-(const Matrix& a, const Matrix& b) {
  return {a.dd - b.dd, a.dc - b.dc, a.cd - b.cd, a.cc - b.cc};
}
HWY_INLINE Matrix operator*(Real a, const Matrix& b) { return {a * b.dd, a * b.dc, a * b.cd, a * b.cc}; }
HWY_INLINE Matrix operator*(Cx a, const Matrix& b) { return {a * b.dd, a * b.dc, a * b.cd, a * b.cc}; }
HWY_INLINE Matrix operator*(const Matrix& a, const Matrix& b) {
  return {mul_add(a.dd, b.dd, a.dc * b.cd), mul_add(a.dd, b.dc, a.dc * b.cc),
          mul_add(a.cd, b.dd, a.cc * b.cd), mul_add(a.cc, b.cc, a.cd * b.dc)};
}

HWY_INLINE Matrix transposed(const Matrix& a) { return {a.dd, a.cd, a.dc, a.cc}; }
/// For a product that is known to be symmetric, which saves computing its dc entry.
HWY_INLINE Matrix symmetric(const Matrix& a) { return {a.dd, a.cd, a.cd, a.cc}; }

HWY_INLINE Matrix inverse(const Matrix& a) {
  const Cx scale = inverse(neg_mul_add(a.dc, a.cd, a.dd * a.cc));
  return {scale * a.cc, -scale * a.dc, -scale * a.cd, scale * a.dd};
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
