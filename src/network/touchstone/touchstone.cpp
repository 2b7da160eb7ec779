#include "network/touchstone/touchstone.h"

#include <fmt/format.h>

#include "files/ascii.h"
#include "files/pending_file.h"
#include "files/version.h"
#include "text/encoding.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {

Response Touchstone::single_ended() const {
  return modes.empty() ? network : to_single_ended(network, modes);
}

Touchstone read_touchstone(const std::filesystem::path& path, const ModeDeclaration& declared,
                           const std::string& shown) {
  const std::string name = printable(shown.empty() ? path.string() : shown, 400);
  const DecodedText decoded = decode(read_bytes(path, kMaxTouchstoneBytes), name);
  try {
    return parse_touchstone(decoded.text, name, declared);
  } catch (const InputError& error) {
    throw InputError(error.what() + (decoded.caution.empty() ? "" : "\n" + decoded.caution));
  }
}

void write_touchstone(const std::filesystem::path& path, size_t ports, const std::string& text) {
  const std::string extension = fmt::format(".s{}p", ports);
  if (lower_case(path.extension().string()) != extension) {
    throw InputError(
        fmt::format("{} must end in {}, as this cable has {} ports", path.string(), extension, ports));
  }
  replace_own_file(path, text, kTouchstoneSignature);
}

std::string touchstone_text(const Response& mixed, std::span<const std::string> remarks,
                            std::string_view signature) {
  const size_t ports = mixed.ports;
  const Response network = to_single_ended(mixed, modes_of(usual_order(ports)));
  std::string text = fmt::format("{} {}\n", signature, program_version());
  for (const std::string& remark : remarks) text += fmt::format("! {}\n", as_ascii(printable(remark, 1200)));
  text += fmt::format("! {}\n# Hz S RI R {}\n", ports == 2 ? "The through path is 1->2." : kOwnPairComment,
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
  return text;
}

}  // namespace twinyield
