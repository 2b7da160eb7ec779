#include <doctest/doctest.h>
#include <fmt/format.h>

#include <Eigen/Dense>
#include <unsupported/Eigen/MatrixFunctions>

#include "engine/along/profile.h"
#include "engine/along/slicing.h"
#include "engine/engine.h"
#include "engine/population.h"
#include "seeded.h"
#include "study/load.h"

namespace twinyield {
namespace {

using Matrix = Eigen::Matrix4cd;

constexpr std::string_view kCable = R"(
model.cross_section = "conformal"
frequency.values = ["0.1 GHz", "3 GHz", "9.6 GHz", "10.6 GHz", "20 GHz"]
cable = { length = "0.153 m", pitch = "1.56 mm", fill_permittivity = 2.0, fill_loss_tangent = 0.0005 }
wire = { diameter = "0.535 mm", plating = "tin", plating_thickness = "2 um" }
shield = { shape = "round", diameter = "3.12 mm", thickness = "9 um", slot_width = "200 um" }
embedded_files."trace.csv" = "z (mm),x (um)\n0,5\n30,-20\n30,15\n31,0\n100,8\n160,-30\n"
)";

const std::array<std::string, 6> kVariations{
    R"({input="wire1.offset_x", kind="periodic", amplitude="30 um", period="10 mm", phase="40 deg"})",
    R"({input="shield.slot_width", kind="periodic", amplitude="200 um", period="22 mm"},
       {input="wire2.diameter", kind="periodic", amplitude="9 um", period="33 mm"})",
    R"({input="cable.fill_permittivity", kind="periodic", amplitude=0.02, period="1 m"},
       {input="wire1.plating_thickness", kind="periodic", amplitude="1.5 um", period="0.7 mm"})",
    R"({input="wire.offset_x", kind="random", sigma="10 um", correlation_length="5 cm"})",
    R"({input="wire2.offset_x", kind="random", sigma="10 um", correlation_length="3 mm"})",
    R"({input="wire1.offset_x", kind="measured", file="trace.csv"},
       {name="b", input="wire1.offset_x", kind="random", sigma="2 um", correlation_length="2 m"})"};

Study study_with(const std::string& variations, const std::vector<std::string>& overrides = {}) {
  return parse_study(fmt::format("along = [{}]{}", variations, kCable), "along.toml", overrides);
}

/// The matrix has the ports d1, d2, c1, c2.
Matrix scattering_at(const CableSolution& solution, size_t f) {
  return Eigen::Map<const Eigen::Matrix<Complex, 4, 4, Eigen::RowMajor>>(&solution.scattering(f, 0, 0));
}

/// Multiplies the matrix exponentials of thin slices, each solved on its own, at every frequency.
std::vector<Matrix> brute_force(const LinkModel& model, const Cable& cable) {
  CableProfile profile(model.study, cable);
  profile.refine_for(20'000, cable.length);
  const double z0 = model.study.port_impedance;
  std::vector<Matrix> chains(model.study.frequencies.size(), Matrix::Identity());
  for_each_step(profile.breakpoints(cable.length), 25e-6, [&](double start, double length) {
    std::array<double, kMaxVariations> values{};
    profile.values_at(start + length / 2, values);
    Cable here = cable;
    for (size_t i = 0; i < profile.inputs().size(); ++i) profile.inputs()[i]->set(here, values[i]);
    const std::vector<PerMetre> line = model.section.solve(here);
    for (size_t f = 0; f < chains.size(); ++f) {
      const auto& [z, y] = line[f];
      const Matrix slope{{0, 0, z.dd / z0, z.dc / z0},
                         {0, 0, z.dc / z0, z.cc / z0},
                         {y.dd * z0, y.dc * z0, 0, 0},
                         {y.dc * z0, y.cc * z0, 0, 0}};
      chains[f] = (-length * slope).exp() * chains[f];
    }
  });
  // These matrices give the voltages and currents at each end from the waves that enter and leave it.
  const Matrix in1{{1, 0, 0, 0}, {0, 0, 1, 0}, {1, 0, 0, 0}, {0, 0, 1, 0}};
  const Matrix in2{{0, 1, 0, 0}, {0, 0, 0, 1}, {0, -1, 0, 0}, {0, 0, 0, -1}};
  const Matrix turn = Eigen::Vector4cd(1, 1, -1, -1).asDiagonal();
  for (Matrix& chain : chains)
    chain = ((chain * turn * in1 - turn * in2).inverse() * (in2 - chain * in1)).eval();
  return chains;
}

TEST_CASE("every element of S is within 1 % of a brute-force cascade of matrix exponentials") {
  for (const std::string& variations : kVariations) {
    const Study study = study_with(variations);
    const LinkModel model(study.definition());
    const std::vector<Matrix> truth = brute_force(model, chosen_cable(model.study, 3));
    for (size_t f = 0; f < truth.size(); ++f) {
      // On its own, a frequency gets no finer slices than it needs.
      const std::string frequency = fmt::format("'{} Hz'", model.study.frequencies[f]);
      const Study alone =
          study_with(variations, {"frequency.values=" + frequency, "output.scalar_frequency=" + frequency});
      const Matrix found = scattering_at(solve_cable(alone, 3), 0);
      INFO(variations, " at ", frequency);
      CHECK((found - truth[f]).cwiseQuotient(truth[f]).cwiseAbs().maxCoeff() < 0.01);
    }
  }
}

TEST_CASE(
    "a varying cable is reciprocal and passive, and in the best metal loses no more than a uniform one") {
  on_every_instruction_set([](const std::string& /*name*/) {
    for (const std::string& variations : kVariations) {
      const CableSolution lossy = solve_cable(study_with(variations), 1);
      const std::vector<std::string> best{"cable.fill_loss_tangent=0", "wire.material=1e12 S/m",
                                          "wire.plating=1e12 S/m", "shield.material=1e12 S/m"};
      const auto lost = [](const Matrix& s) { return 4 - s.squaredNorm(); };
      const CableSolution varying = solve_cable(study_with(variations, best), 1);
      const CableSolution uniform = solve_cable(study_with("", best));
      for (size_t f = 0; f < lossy.frequency.size(); ++f) {
        const Matrix s = scattering_at(lossy, f);
        CHECK((s - s.transpose()).norm() < 1e-12);
        CHECK(s.operatorNorm() < 1);
        CHECK(lost(scattering_at(varying, f)) / lost(scattering_at(uniform, f)) ==
              doctest::Approx(1).epsilon(0.02));
      }
    }
  });
}

TEST_CASE("a variation of next to nothing gives the uniform cable, at any loss") {
  for (const std::string length : {"0.153 m", "1 km"}) {
    const std::vector<std::string> overrides{"cable.length=" + length, "wire2.offset_x=20 um"};
    const Study uniform = study_with("", overrides);
    const SolvedCable expected = Engine(uniform).solve(uniform.definition().nominal);
    for (const std::string amplitude : {"0 um", "1e-9 um"}) {
      const Study study = study_with(
          fmt::format(R"({{input="wire1.offset_x", kind="periodic", amplitude="{}", period="7 mm"}})",
                      amplitude),
          overrides);
      const SolvedCable found = Engine(study).solve(study.definition().nominal);
      for (size_t m = 0; m < expected.row.curves.size(); ++m) {
        for (size_t f = 0; f < expected.solution.frequency.size(); ++f)
          CHECK(found.row.curves[m][f] == doctest::Approx(expected.row.curves[m][f]).epsilon(1e-6));
      }
      for (size_t s = 0; s < expected.row.scalars.size(); ++s)
        CHECK(found.row.scalars[s][0] / expected.row.scalars[s][0] == doctest::Approx(1));
    }
  }
}

TEST_CASE("nor does a strong mismatch upset the scaling of a wave that has faded") {
  const std::vector<std::string> overrides{"cable.length=4 km", "ports.impedance=0.2 ohm",
                                           "frequency.values=['1 Hz', '1 MHz', '20 GHz']"};
  const CableSolution uniform = solve_cable(study_with("", overrides));
  const CableSolution periodic = solve_cable(study_with(
      R"({input="wire1.offset_x", kind="periodic", amplitude="1e-9 um", period="3 mm"})", overrides));
  for (size_t f = 0; f < 3; ++f)
    CHECK((scattering_at(uniform, f) - scattering_at(periodic, f)).norm() < 1e-6);
}

TEST_CASE("a variation of picometres still converts, in proportion") {
  const auto conversion = [](const char* amplitude) {
    const Study study = study_with(
        fmt::format(R"({{input="wire1.offset_x", kind="periodic", amplitude="{}", period="7 mm"}})",
                    amplitude),
        {"shield.slot_width=0"});
    return std::abs(scattering_at(solve_cable(study), 3)(2, 0));
  };
  CHECK(conversion("1e-6 um") / conversion("0.01 um") / 1e-4 == doctest::Approx(1).epsilon(0.01));
}

TEST_CASE("a periodic cable takes no more slices for being long") {
  const Study study = study_with(kVariations[1], {"cable.length=10 km"});
  const SolvedCable single = Engine(study).solve(study.definition().nominal);
  CHECK(single.slices / single.solution.frequency.size() < 400);
}

TEST_CASE("a random profile has the exponential covariance, and more detail only adds to it") {
  constexpr int kDraws = 4000;
  for (const double correlation_length : {0.1, 10.0}) {
    for (const auto& [first, second] : {std::pair(0.0, 0.0), {0.3, 0.4}, {0.0, 1.0}}) {
      double covariance = 0;
      double change = 0;
      for (int key = 0; key < kDraws; ++key) {
        const GaussianProfile profile(key, 1, correlation_length, 400);
        covariance += profile.at(first) * profile.at(second) / kDraws;
        if (key < 100)
          change +=
              square(GaussianProfile(key, 1, correlation_length, 2000).at(second) - profile.at(second)) / 100;
      }
      CHECK(std::abs(covariance - std::exp((first - second) / correlation_length)) < 0.07);
      CHECK(change < 1.5 * 2 / (kPi * 400 * correlation_length));
    }
  }
}

}  // namespace
}  // namespace twinyield
