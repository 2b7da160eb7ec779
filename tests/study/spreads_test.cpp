#include "study/edits.h"

#include <doctest/doctest.h>

#include "analyses/opening/open_result.h"

namespace twinyield {
namespace {

TEST_CASE("a spread that is scaled in memory is the one that a study file would state") {
  const std::string cable = R"(
    cable.length = "1 m"
    wire = { diameter = "0.4 mm", insulation_diameter = "1.4 mm", permittivity = 2, plating = "tin" }
    shield = { shape = "wrapped", thickness = "9 um" }
    frequency.values = ["1 GHz"]
    embedded_files."tin.csv" = "t (um)\n1\n2\n4\n")";
  for (const std::string table :
       {"{mean = '2 um', sigma = '0.1 um'}", "{mean = '2 um', sigma = '1 um', min = '1 um', max = '4 um'}",
        "{distribution = 'uniform', min = 0, max = '2 um'}",
        "{distribution = 'uniform', min = '1 um', max = '2 um'}",
        "{distribution = 'triangular', min = '1 um', mode = '2 um', max = '4 um'}",
        "{distribution = 'lognormal', mean = '2 um', sigma = '0.3 um'}",
        "{distribution = 'rayleigh', sigma = '1 um'}", "{file = 'tin.csv'}"}) {
    CAPTURE(table);
    const Study study = parse_study(cable, "s.toml", {"wire.plating_thickness=" + table});
    StudyDefinition typed = study.definition();
    scale_spread(typed, "wire.plating_thickness", 0.5);
    const Study written =
        edited(study, {set_spread(study.definition().varied[0], typed.varied[0].distribution, 4)});
    const Distribution& scaled = typed.varied[1].distribution;
    CHECK(scaled.standard_deviation() / study.definition().varied[1].distribution.standard_deviation() ==
          doctest::Approx(0.5));
    for (const double probability : {0.01, 0.5, 0.9}) {
      CHECK(scaled.quantile(probability) /
                written.definition().varied[1].distribution.quantile(probability) ==
            doctest::Approx(1));
    }
    CHECK(typed.nominal.wires[1].plating_thickness == scaled.mean());
  }
}

TEST_CASE("an eccentricity that starts at zero stays there as its spread is scaled") {
  const Study study =
      parse_study(R"(
    cable.length = "1 m"
    wire = { diameter = "0.4 mm", insulation_diameter = "1.4 mm", permittivity = 2 }
    shield = { shape = "wrapped", thickness = "9 um" }
    frequency.values = ["1 GHz"])",
                  "s.toml", {"wire.offset={distribution = 'uniform', min = 0, max = '12 um'}"});
  for (const double factor : {0.5, 2.0}) {
    const Distribution scaled = scaled_distribution(study.definition().varied[0], factor);
    CHECK(scaled.low() == 0);
    CHECK(scaled.high() / 12e-6 == doctest::Approx(factor));
  }
}

}  // namespace
}  // namespace twinyield
