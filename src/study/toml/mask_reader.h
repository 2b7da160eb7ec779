#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Returns true if one side of a limit is the name of a table of corners.
bool names_a_file(const Field& side);

/// Returns a frequency or, for a TDR, a time.
std::optional<double> read_position(const Field& field, const Limit& limit);

/// Reads one side of a [[limit]] as it is written: a value, corners, a table of corners, or formulas.
class MaskReader {
 public:
  /// `mask` has all but its corners or pieces.
  MaskReader(const Field& table, const Limit& limit, Mask mask, Attachments& attachments,
             StudyDefinition& study);

  /// Returns nothing if the side is absent or wrong.
  std::optional<Mask> read(const Field& side);
  [[nodiscard]] bool saw_plus_minus() const { return saw_plus_minus_; }

 private:
  /// Records whether a value is per length, and returns the factor that makes it per metre.
  double take_length(const Field& field, std::optional<double> metres);
  /// Returns the size of the unit that formulas and bare numbers are in.
  double implied_unit();
  std::optional<double> read_value(const Field& field);
  void read_corners(const Field& side);
  void read_corner_file(const Field& side);
  void read_pieces(const Field& side);
  void read_formula(const Field& field, const Field& own_unit, Mask::Piece& piece);
  void check_finite(const Field& field, const Mask::Piece& piece);
  void check_corners(const Field& side);

  const Field& table_;
  const Limit& limit_;
  Mask mask_;
  Attachments& attachments_;
  StudyDefinition& study_;
  bool has_value_ = false;
  bool saw_plus_minus_ = false;
};

}  // namespace twinyield
