#include "results/json/findings.h"

#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "analyses/allocation/allocate.h"
#include "analyses/make_job.h"
#include "jobs/run_job.h"
#include "scratch_folder.h"
#include "study/load.h"

namespace twinyield {
namespace {

constexpr const char* kStudyOfEveryAnalysis = R"(
cable = { length = { mean = "1 m", sigma = "5 mm" }, pitch = "1.56 mm", fill_permittivity = 2 }
wire = { diameter = { file = "d.csv" }, offset_x = { sigma = "10 um" } }
shield = { shape = "round", diameter = "3.12 mm", thickness = "9 um" }
frequency.values = ["1 GHz", "2 GHz", "3 GHz"]
model.cross_section = "conformal"
sampling.samples = 300
allocate.yield = 0.9
limit = [{ metric = "lcl", min = "45 dB" }, { metric = "delay", max = "4.75 ns" }]
sweep = [{ key = "shield.material", values = ["copper", "tin"] }, { key = "cable.fill_permittivity", values = [1.9, 2, 2.1] }]
embedded_files."d.csv" = "d (mm)\n0.533\n0.535\n0.536\n"
)";

TEST_CASE("every analysis finds the same in memory as it stores in its file") {
  const Study study = parse_study(kStudyOfEveryAnalysis, "s.toml");
  for (const ResultKind kind :
       {ResultKind::yield, ResultKind::sweep, ResultKind::sensitivity, ResultKind::allocation}) {
    CAPTURE(name_of(kind));
    const auto analyse = [&](const std::filesystem::path& output) {
      const YieldOptions options{.output = output, .threads = 3};
      if (kind == ResultKind::allocation) return allocate(study, {options}).findings;
      return run_job(*make_job(kind, study), kind, study, {options}).value_or(Findings());
    };
    const ScratchFolder folder;
    const Findings in_memory = analyse({});
    CHECK(in_memory.kind() == kind);
    CHECK(in_memory.tables.size() == 1);
    CHECK(as_json(analyse(folder.path() / "r.h5")).dump() == as_json(in_memory).dump());
    CHECK(as_json(reading_result(folder.path() / "r.h5", read_findings)).dump() == as_json(in_memory).dump());
  }
}

TEST_CASE("a run with no output cannot resume") {
  CHECK_THROWS_AS(run_yield(parse_study(kStudyOfEveryAnalysis, "s.toml"), {.output = {}, .resume = true}),
                  InputError);
}

}  // namespace
}  // namespace twinyield
