#include "stats/moments.h"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>

#include "stats/scans.h"

namespace twinyield {
namespace {

/// Unsigned arithmetic wraps round, and so serves for two's complement.
using Wide = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<
    640, 640, boost::multiprecision::unsigned_magnitude, boost::multiprecision::unchecked, void>>;

/// A sum has this many fraction bits, and a sum of squares twice as many. That resolves 1e-48, and leaves
/// room for 2^32 values of up to 1e37.
constexpr int kFractionBits = 160;

Wide in_fixed_point(double value, int fraction_bits) {
  constexpr int kMantissaBits = 53;
  int exponent = 0;
  const Wide mantissa =
      static_cast<uint64_t>(std::ldexp(std::frexp(std::abs(value), &exponent), kMantissaBits));
  const int shift = exponent - kMantissaBits + fraction_bits;
  const Wide magnitude = shift >= 0 ? Wide(mantissa << shift) : Wide(mantissa >> -shift);
  return value < 0 ? Wide(~magnitude + 1) : magnitude;
}

double in_floating_point(const Wide& value, int fraction_bits) {
  const bool is_negative = bit_test(value, 639);
  const double magnitude = (is_negative ? Wide(~value + 1) : value).convert_to<double>();
  return std::ldexp(is_negative ? -magnitude : magnitude, -fraction_bits);
}

Wide from_words(const Moments::Words& words) {
  Wide value = 0;
  for (size_t i = words.size(); i-- > 0;) value = (value << 64) | words[i];
  return value;
}

void add_to(Moments::Words& words, const Wide& more) {
  Wide total = from_words(words) + more;
  for (uint64_t& word : words) {
    word = Wide(total & UINT64_MAX).convert_to<uint64_t>();
    total >>= 64;
  }
}

}  // namespace

void Moments::add(std::span<const double> values) {
  if (values.empty()) return;
  // The row is summed about a pivot, its first value, so that the variance does not cancel.
  const RowSums row = sum_about(values, values.front());
  const Wide pivot = in_fixed_point(values.front(), kFractionBits);
  const Wide deviations = in_fixed_point(row.sum, kFractionBits);
  const Wide pivots = pivot * values.size();
  count_ += values.size();
  add_to(sum_, pivots + deviations);
  add_to(sum_of_squares_,
         in_fixed_point(row.sum_of_squares, 2 * kFractionBits) + pivot * (pivots + 2 * deviations));
}

void Moments::merge(const Moments& other) {
  count_ += other.count_;
  add_to(sum_, from_words(other.sum_));
  add_to(sum_of_squares_, from_words(other.sum_of_squares_));
}

double Moments::mean() const {
  return in_floating_point(from_words(sum_), kFractionBits) / static_cast<double>(count_);
}

double Moments::standard_deviation() const {
  const Wide sum = from_words(sum_);
  const double scaled_variance =
      in_floating_point(from_words(sum_of_squares_) * count_ - sum * sum, 2 * kFractionBits);
  return std::sqrt(std::max(scaled_variance, 0.0)) / static_cast<double>(count_);
}

}  // namespace twinyield
