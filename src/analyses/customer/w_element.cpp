#include "analyses/customer/w_element.h"

#include <fmt/format.h>

#include "files/ascii.h"
#include "files/version.h"
#include "text/text.h"

namespace twinyield {

std::string w_element_text(const CableSolution& line, double length, const std::string& name,
                           std::span<const std::string> remarks) {
  const size_t wires = line.resistance.size;
  std::string text = fmt::format("{} {}\n", kWElementSignature, program_version());
  auto out = std::back_inserter(text);
  for (const std::string& remark : remarks) fmt::format_to(out, "* {}\n", as_ascii(printable(remark, 1200)));
  text +=
      "* Each row has a frequency in Hz and the lower triangle of a matrix per metre. C and G are Maxwell's "
      "matrices.\n";
  fmt::format_to(out, ".SUBCKT {} {} shield\n", name, wires == 1 ? "in1 out1" : "in1 out1 in2 out2");
  fmt::format_to(out, "W1 {} N={} L={} TABLEMODEL={}_table\n.ENDS {}\n",
                 wires == 1 ? "in1 shield out1 shield" : "in1 in2 shield out1 out2 shield", wires, length,
                 name, name);
  fmt::format_to(
      out,
      ".MODEL {0}_table W MODELTYPE=TABLE N={1}\n+ RMODEL={0}_r LMODEL={0}_l GMODEL={0}_g CMODEL={0}_c\n",
      name, wires);
  for (const auto& [letter, matrices] : {std::pair('r', &line.resistance),
                                         {'l', &line.inductance},
                                         {'g', &line.conductance},
                                         {'c', &line.capacitance}}) {
    fmt::format_to(out,
                   ".MODEL {}_{} SP N={} SPACING=NONUNIFORM VALTYPE=REAL INTERPOLATION=LINEAR\n+ DATA=({}\n",
                   name, letter, wires, line.frequency.size());
    for (size_t f = 0; f < line.frequency.size(); ++f) {
      fmt::format_to(out, "+ {:.12g}", line.frequency[f]);
      for (size_t row = 0; row < wires; ++row) {
        for (size_t column = 0; column <= row; ++column)
          fmt::format_to(out, " {:.10e}", (*matrices)(f, row, column));
      }
      text += '\n';
    }
    text += "+ )\n";
  }
  return text;
}

}  // namespace twinyield
