#include "analyses/allocation/options.h"
#include "analyses/opening/open_result.h"

#include <doctest/doctest.h>

#include <cmath>

#include "study/definition.h"

namespace twinyield {
namespace {

constexpr const char* kStudy = R"([cable]
length = "1 m"
pitch = "1.56 mm"
[wire]
diameter = "0.535 mm"
offset_x = { mean = "1 um", tolerance = "12 um", cpk = 2 }
[shield]
shape = "round"
diameter = "3.12 mm"
thickness = "9 um"
[frequency]
start = "1 GHz"
stop = "3 GHz"
points = 3
[model]
cross_section = "conformal"
[[limit]]
name = "conversion"
metric = "lcl"
min = [["1 GHz", "40 dB"], ["2 GHz", "30 dB"]]
)";

std::string complaint(const std::string& text, const std::vector<std::string>& overrides = {}) {
  try {
    parse_study(text, "s.toml", overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST_CASE("a drawing's tolerance becomes a sigma, for each wire on its own") {
  const Study study = parse_study(kStudy, "s.toml");
  const std::vector<VariedInput>& varied = study.definition().varied;
  REQUIRE(varied.size() == 2);
  CHECK(varied[1].input->key == "wire2.offset_x");
  CHECK(varied[1].distribution.standard_deviation() * 1e6 == doctest::Approx(2));
  CHECK(study.definition().nominal.wires[1].offset_x == 1e-6);
}

TEST_CASE("a mask says nothing outside its corners") {
  const Study study = parse_study(kStudy, "s.toml");
  const std::vector<double>& low = study.definition().limits[0].low;
  CHECK(low[0] == 40);
  CHECK(low[1] == 30);
  CHECK(std::isinf(low[2]));
}

TEST_CASE("an override changes one parameter and keeps the rest, and the study's text says so") {
  const Study study =
      parse_study(kStudy, "s.toml",
                  {"wire2.offset_x.sigma=8 um", "Shield.Thickness.sigma = 1 um", "limit.conversion.min=20 dB",
                   "sampling.seed=9007199254740993", R"(title=a "b" \ c)"});
  for (const Study& loaded : {study, parse_study(study.text(), "again.toml")}) {
    const StudyDefinition& definition = loaded.definition();
    REQUIRE(definition.varied.size() == 3);
    CHECK(definition.varied[0].distribution.standard_deviation() * 1e6 == doctest::Approx(2));
    CHECK(definition.varied[1].distribution.standard_deviation() == 8e-6);
    CHECK(definition.varied[1].distribution.mean() == 1e-6);
    CHECK(definition.varied[2].distribution.mean() == 9e-6);
    CHECK(definition.limits[0].low == std::vector<double>{20, 20, 20});
    CHECK(definition.sampling.seed == 9007199254740993);
    CHECK(loaded.title() == R"(a "b" \ c)");
  }
}

TEST_CASE("a wire's own polar offset hides the shared Cartesian one") {
  const Study study = parse_study(kStudy, "s.toml", {"wire1.offset=5 um"});
  CHECK(study.definition().nominal.wires[0].offset_x == 0);
  CHECK(study.definition().varied.size() == 1);
}

TEST_CASE("all of a file's mistakes are reported at once, in its order") {
  std::string text = kStudy;
  text.replace(text.find("\"1 m\""), 5, "1");
  text.replace(text.find("shape"), 5, "slot_with = 0\nshape");
  text.replace(text.find("\"lcl\""), 5, "\"lcll\"");
  CHECK(complaint(text) ==
        "s.toml:2: cable.length = 1 is ambiguous without a unit; add one of nm, um, mm, cm, m, km, uin, mil, "
        "in or ft, all in quotes\n"
        "s.toml:8: unknown key shield.slot_with; did you mean slot_width?\n"
        "s.toml:20: limit.conversion.metric = \"lcll\" is not allowed; did you mean lcl?");
}

TEST_CASE("each kind of mistake is named") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"wire.insulation_diameter=1.5 mm", "know no insulation"},
      {"wire.permittivity=2", "needs an insulation_diameter"},
      {"wire.plating_thickness=1 um", "needs its metal"},
      {"wire.diameter=-1 mm", "must be from 1 um to 1 m"},
      {"wire.offset=1 um", "cannot stand beside wire.offset_x"},
      {"cable.pitch=0.5 mm", "wire 1 and wire 2 touch"},
      {"cable.type=coax", "means nothing in a coax"},
      {"shield.diameter=2 mm", "wire 1 touches or crosses the shield"},
      {"wire.offset_x.sigma=-1 um", "must be from 0"},
      {R"(wire.offset_y={distribution="uniform", min="2 um", max="1 um"})", "must not be less than min"},
      {"frequency.points=100002", "from 1 to 100001"},
      {"frequency.stop=1 MHz", "must exceed frequency.start"},
      {"sampling.samples=1e10", "from 1 to 4000000000"},
      {"sampling.samples=2.5", "whole number"},
      {"limit.conversion.min=-38 dB", "positive decibels"},
      {"wire.permittivity=50 %", "give a permittivity of 4, and \u00B1 0.16"},
      {"limit.conversion.max=35 dB", "is below min at 1 GHz"},
      {"limit.conversion.from=2.5 GHz", "has no value within the limit's at, from and to"},
      {"limit.conversion.name=a/b", "without a slash"},
      {"limit.other.min=3 dB", "the study has conversion"},
      {"limit.conversion.min=none.csv", "cannot read"},
      {R"(correlation=[{inputs=["wire1.offset_x", "wire2.offset_y"], coefficient=0.5}])",
       "expected wire1.offset_x or wire2.offset_x"},
      {R"(allocate.fixed=["wire.ofset_x"])", "did you mean wire.offset_x?"},
      {"cable.length.x.y.z=1", "there is no key"},
      {"length", "must be KEY=VALUE"},
  };
  for (const auto& tried : cases) {
    const std::string said = complaint(kStudy, {tried.first});
    CHECK_MESSAGE(said.find(tried.second) != std::string::npos, tried.first, " gave: ", said);
  }
}

TEST_CASE("the words and the notation of a data sheet give the same study as the study's own keys") {
  const auto inputs_of = [](const std::vector<std::string>& overrides) {
    const Study study = parse_study(kStudy, "s.toml", overrides);
    std::vector<double> numbers;
    for (const Input& input : inputs()) numbers.push_back(input.get(study.definition().nominal));
    for (const VariedInput& varied : study.definition().varied)
      numbers.push_back(varied.distribution.standard_deviation());
    return numbers;
  };
  const auto drawn = inputs_of({R"(wire.diameter={mean="0.72 mm", tolerance="0.01 mm", cpk=1.33})"});
  for (const char* value :
       {"0.72 \u00B1 0.01 mm, Cpk 1.33", "0.72 mm +/- 10 um (Cpk = 1.33)",
        "(0.72 \u00B1 0.01) mm at Cpk 1.33", "0,72mm\u00B10,01 @ cpk 1,33",
        "{mean='0.72 \u00B1 0.01 mm', cpk=1.33}", "{value='0.72 +- 0.01 mm', Cpk=1.33}"}) {
    CAPTURE(std::string(value));
    CHECK(inputs_of({std::string("wire.diameter=") + value}) == drawn);
  }
  CHECK(inputs_of({"wire.diameter=0.72 \u00B1 0.01 mm", "wire.diameter.cpk=1.33"}) == drawn);
  CHECK(complaint(kStudy, {"wire.diameter=0.72 \u00B1 0.01 mm"}).find("wire.diameter.cpk is missing") !=
        std::string::npos);
  CHECK(inputs_of({"cable.fill_Dk=2", "cable.fill_Df=1e-3", "wire.material=Ag", "shield.material=Cu",
                   "wire.plating=Sn"}) ==
        inputs_of({"cable.fill_permittivity=2", "cable.fill_loss_tangent=1e-3", "wire.material=silver",
                   "shield.material=copper", "wire.plating=tin"}));
  const std::vector<std::string> insulated{"model.cross_section=field",
                                           "wire1={insulation_diameter='1 mm', Dk=2.1, Df=4e-4}"};
  const Study study = parse_study(kStudy, "s.toml", insulated);
  CHECK(study.definition().nominal.wires[0].permittivity == 2.1);
  CHECK(study.definition().nominal.wires[0].loss_tangent == 4e-4);
  CHECK(allocation_options(parse_study(kStudy, "s.toml", {"allocate.yield=99.9"}).definition()).yield ==
        0.999);
  CHECK(complaint(kStudy, {"allocate.yield=1.33"}).find("a percentage such as") != std::string::npos);
}

TEST_CASE("a mistyped key is suggested, and a key of another meaning never is") {
  for (const char* assignment :
       {"frequency.step=1 GHz", "wire.skin_thickness=5 um", "wire.permeability=1", "wire.offset_z=1 um",
        "sampling.speed=3", "limit.conversion.metric=next", "wire.material=zinc", "wire3.diameter=1 mm",
        "wire.offset_x.median=1 um", "shield.slot_length=1 mm", "wire.insulation_thickness=1 mm"}) {
    const std::string said = complaint(kStudy, {assignment});
    CHECK_MESSAGE((said != "accepted" && said.find("did you mean") == std::string::npos), said);
  }
  CHECK(complaint(kStudy, {"frequency.step=1 GHz"}).find("as points") != std::string::npos);
  for (const auto& [assignment, key] : {std::pair("wire.permitivity=2", "permittivity"),
                                        {"cable.lenght=1 m", "length"},
                                        {"wire.offsety=1 um", "offset_y"},
                                        {"frequency.stpo=1 GHz", "stop"},
                                        {"limits.a=1", "limit"}})
    CHECK(complaint(kStudy, {assignment}).ends_with(std::string("did you mean ") + key + "?"));
}

TEST_CASE("nesting that could exhaust the stack is refused") {
  std::string dotted = "a";
  for (int i = 0; i < 100'000; ++i) dotted += ".a";
  CHECK(complaint(dotted + " = 1").ends_with("deeper than the limit of 16"));
  CHECK(complaint("a = " + std::string(100'000, '[')).ends_with("deeper than the limit of 16"));
}

}  // namespace
}  // namespace twinyield
