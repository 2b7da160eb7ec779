#include "analyses/floor/bare_files.h"
#include "presentation/presentation.h"
#include "python/bindings.h"

namespace twinyield::python {
namespace {

using Names = std::vector<std::filesystem::path>;

MeasurementOptions measurement_options(const Names& files, const std::filesystem::path& reels,
                                       const std::filesystem::path& thru, const Names& remove,
                                       const std::map<std::string, std::string>& texts,
                                       const std::map<std::string, std::filesystem::path>& stand_ins) {
  return {{texts.at("ports"),
           texts.at("mixed_mode"),
           thru,
           {remove.begin(), remove.end()},
           reels,
           texts.at("sheet")},
          {files.begin(), files.end()},
          texts.at("condition"),
          stand_ins};
}

std::string write_bare_files(const MeasurementOptions& options, const std::filesystem::path& output) {
  return json_text(BareFiles(options, output).as_json());
}

}  // namespace

void bind_measurements(py::module_& module) {
  py::class_<MeasurementOptions>(module, "Measurement", py::module_local())
      .def(py::init(&measurement_options));
  module.def("deembed", write_bare_files, WithoutGil());
}

}  // namespace twinyield::python
