#include "network/touchstone/touchstone.h"

#include <fmt/format.h>

#include <algorithm>

#include "files/pending_file.h"
#include "files/version.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {

Network Touchstone::single_ended() const { return modes.empty() ? network : to_single_ended(network, modes); }

Touchstone read_touchstone(const std::filesystem::path& path, const ModeDeclaration& declared) {
  const std::string name = printable(path.string(), 400);
  return parse_touchstone(decode_text(read_bytes(path, kMaxTouchstoneBytes), name), name, declared);
}

void write_touchstone(const std::filesystem::path& path, const Network& mixed,
                      const std::string& description) {
  const size_t ports = mixed.ports;
  const std::string extension = fmt::format(".s{}p", ports);
  if (lower_case(path.extension().string()) != extension) {
    throw InputError(
        fmt::format("{} must end in {}, as this cable has {} ports", path.string(), extension, ports));
  }
  constexpr std::string_view kSignature = "! Computed by twinyield";
  const Network network = to_single_ended(mixed, modes_of(usual_order(ports)));
  std::string text = fmt::format("{} {}\n! Study: {}\n! {}\n# Hz S RI R {}\n", kSignature, program_version(),
                                 printable(description, 1100),
                                 ports == 2 ? "The through path is 1->2."
                                            : "Single-ended. The through paths are 1->2 (wire 1) and 3->4 "
                                              "(wire 2); ports 1 and 3 are at end 1.",
                                 network.references[0]);
  auto out = std::back_inserter(text);
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    fmt::format_to(out, "{}", network.frequencies[f]);
    for (size_t i = 0; i < ports * ports; ++i) {
      // A two-port alone is listed by columns.
      const Complex s = ports == 2 ? network(f, i % 2, i / 2) : network(f, i / ports, i % ports);
      fmt::format_to(out, " {} {}{}", s.real(), s.imag(), i % 4 == 3 ? "\n" : "");
    }
  }
  replace_own_file(path, text, kSignature);
}

}  // namespace twinyield
