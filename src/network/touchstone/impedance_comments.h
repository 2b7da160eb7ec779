// The option line of version 1 holds only one real impedance, so two kinds of program state theirs in
// comments:
//
//   ! PortZ Port1:75+j0 Port2:50+j0        in the header, by Keysight's ENA analyzers
//   ! Port Impedance 49.8 -0.3 50.1 0.2    after each frequency, by Ansys HFSS and scikit-rf
//
// Any other comment is prose, whatever it says of impedances.
#pragma once

#include "network/touchstone/mode_comments.h"

namespace twinyield {

struct StatedImpedances {
  std::vector<Complex> values;  ///< In the order [point][row], with a row for every point.
  WaveDefinition waves;
  bool are_of_rows;  ///< A field solver's belong to the matrix's rows, and an analyzer's to its ports.
  size_t line;
};

/// Reads a whole word such as 50, 75+j0 or (50-2j).
std::optional<Complex> read_impedance(std::string_view word);

class ImpedanceComments {
 public:
  /// Takes any comment, trimmed, in lower case and without its mark.
  void read(std::string_view comment, size_t line, bool is_in_header);

  /// Returns nothing if the comments state no impedances. Throws a CommentError if they do not fit the file.
  [[nodiscard]] std::optional<StatedImpedances> impedances(size_t ports, size_t points) const;

 private:
  struct Record {
    size_t line;
    std::vector<double> numbers;
    bool is_in_header;
  };

  [[nodiscard]] static std::vector<Complex> row_of(const Record& record, size_t ports);

  std::vector<Record> records_;
  size_t open_record_line_ = 0;  ///< The numbers of a record may go on in the comment after this line.
  std::vector<Complex> by_port_;
  size_t by_port_line_ = 0;
  size_t not_renormalised_line_ = 0;
  std::optional<WaveDefinition> waves_;
};

}  // namespace twinyield
