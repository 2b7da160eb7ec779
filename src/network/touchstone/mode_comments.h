// The comments of a Touchstone file may state its modes and its ports.
//
// Version 1 has no keyword for mixed mode, so each maker marks it in a comment of its own kind.
#pragma once

#include <map>
#include <set>

#include "network/touchstone/mode_order.h"

namespace twinyield {

/// A comment says something that cannot be understood, or that contradicts the file.
struct CommentError {
  size_t line;
  std::string cause;
};

class ModeComments {
 public:
  /// Takes one comment of the header, in lower case and without its mark.
  void read(std::string_view comment, size_t line);

  /// Returns nothing for a single-ended file. Throws a CommentError if the comments speak of mixed mode but
  /// give no whole order.
  [[nodiscard]] std::optional<ModeOrder> order(size_t ports, bool is_by_columns) const;
  /// Returns true if the comments list the single-ended parameters, or say that the data are single-ended.
  [[nodiscard]] bool states_single_ended(size_t ports) const;
  /// Returns true if a mixed-mode parameter is named anywhere, if only in passing.
  [[nodiscard]] bool names_a_mode() const { return !elements_.empty(); }
  /// Returns true for the files that twinyield writes, which state their through paths.
  [[nodiscard]] bool states_usual_order() const { return states_usual_order_; }

 private:
  using Element = std::pair<NamedMode, NamedMode>;  ///< These are the modes of its row and its column.

  void read_parameter_names(std::string_view comment, size_t line);
  void read_assignments(std::string_view comment, size_t line);
  [[nodiscard]] std::vector<NamedMode> listed_modes(size_t ports, bool is_by_columns) const;

  std::vector<Element> elements_;
  std::set<std::string> single_ended_names_;
  std::map<size_t, NamedMode> assignments_;
  size_t first_line_ = 0;  ///< This is the first line that speaks of modes.
  bool says_mixed_mode_ = false;
  bool says_single_ended_ = false;
  bool states_usual_order_ = false;
};

}  // namespace twinyield
