// The comments of a Touchstone file may state its reference impedances.
//
// The option line of version 1 holds only one real impedance. So analyzers give one for each port in a
// comment of the header, and field solvers give complex ones after each frequency.
#pragma once

#include <map>

#include "network/touchstone/mode_comments.h"

namespace twinyield {

struct StatedImpedances {
  std::vector<Complex> values;  ///< They are in the order [point][row], with a row for every point.
  WaveDefinition waves;
  bool are_of_rows;  ///< A field solver's belong to the matrix's rows, and an analyzer's to its physical
                     ///< ports.
  size_t line;
};

class ImpedanceComments {
 public:
  /// Takes any comment, without its mark.
  void read(std::string_view comment, size_t line, bool is_in_header);

  /// Returns nothing if the comments state no impedances. `usual` is the impedance of the option line, if
  /// that line gives one. Throws a CommentError if the comments cannot be understood.
  [[nodiscard]] std::optional<StatedImpedances> impedances(size_t ports, size_t points,
                                                           std::optional<double> usual) const;

 private:
  struct Record {
    size_t line;
    std::vector<Complex> numbers;
    bool is_understood;  ///< The comment holds nothing but these numbers.
  };

  void read_by_port(std::string_view comment, size_t line);
  [[nodiscard]] static std::vector<Complex> row_of(const Record& record, size_t ports);

  std::vector<Record> records_;
  size_t open_record_line_ = 0;  ///< The numbers of a record may go on in the comment after this line.
  std::map<size_t, Complex> by_port_;
  size_t by_port_line_ = 0;
  size_t not_renormalised_line_ = 0;
  std::optional<WaveDefinition> waves_;
};

}  // namespace twinyield
