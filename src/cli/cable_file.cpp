#include "cli/cable_file.h"

#include <fmt/format.h>

#include "network/touchstone/touchstone.h"
#include "text/text.h"

namespace twinyield::cli {

std::string name_of_cable(const StudyDefinition& study, std::optional<uint64_t> sample) {
  return fmt::format("{}: {}", printable(study.title, 1000),
                     sample ? fmt::format("cable {}", *sample) : "the nominal cable");
}

void write_cable(const std::filesystem::path& path, const StudyDefinition& study,
                 const CableSolution& solution, std::optional<uint64_t> sample) {
  Network network{solution.scattering.size, solution.frequency, {}, solution.scattering.values};
  const std::vector<double> ports(network.ports, study.port_impedance);
  for (const Mode& mode : modes_of(usual_order(network.ports)))
    network.references.push_back(reference_of(mode, ports));
  write_touchstone(path, network, name_of_cable(study, sample));
}

}  // namespace twinyield::cli
