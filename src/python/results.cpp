#include "analyses/analysis.h"
#include "analyses/customer/models.h"
#include "analyses/opening/open_result.h"
#include "files/pending_file.h"
#include "python/bindings.h"
#include "report/report.h"

namespace twinyield::python {
namespace {

void list_datasets(const Hdf5Node& group, const std::string& prefix, nlohmann::ordered_json& found) {
  for (const std::string& name : group.children()) {
    const Hdf5Node node = group.child(name);
    const Hdf5Node::Content content = node.content();
    if (content == Hdf5Node::Content::group) {
      list_datasets(node, prefix + name + "/", found);
      continue;
    }
    found[prefix + name] = {{"is_text", content == Hdf5Node::Content::text},
                            {"is_whole", content == Hdf5Node::Content::integers},
                            {"shape", node.shape()},
                            {"axes", node.axes()},
                            {"attributes", nlohmann::ordered_json::object()}};
    for (const char* attribute : {"units", "long_name"}) {
      if (node.has(attribute)) found[prefix + name]["attributes"][attribute] = node.text(attribute);
    }
  }
}

std::string describe_datasets(const StoredResult& result) {
  nlohmann::ordered_json found = nlohmann::ordered_json::object();
  reading_result(result, [&](const Hdf5Node& file) { list_datasets(file, "", found); });
  return json_text(found);
}

Numbers read_numbers(const StoredResult& result, const std::string& path) {
  return reading_result(result, [&](const Hdf5Node& file) {
    // A column may be longer than what can be read at once.
    constexpr uint64_t kRowsAtOnce = 1000;
    const Hdf5Node dataset = file.child(path);
    const std::vector<uint64_t> shape = dataset.shape();
    const uint64_t rows = shape.size() == 1 ? kRowsAtOnce * kRowsAtOnce : kRowsAtOnce;
    Numbers numbers;
    for (uint64_t first = 0; first < shape.at(0); first += rows) {
      const std::vector<double> piece = dataset.read(first, std::min(rows, shape[0] - first));
      numbers.values.insert(numbers.values.end(), piece.begin(), piece.end());
    }
    return numbers;
  });
}

/// Returns the warnings about the measured files, as JSON.
std::string write_page(const StoredResult& result, const std::filesystem::path& page,
                       const MeasurementOptions& options) {
  std::optional<MeasuredSet> measured;
  if (shows_measured(result, options)) measured.emplace(result, options, true);
  write_report(result, measured ? &*measured : nullptr, page);
  return json_text(measured ? measured->warnings : std::vector<std::string>());
}

/// Returns the result's kind, its JSON and its headline.
std::array<std::string, 3> summary_of(const StoredResult& result) {
  return reading_result(result, [](const Hdf5Node& file) {
    Findings findings = read_findings(file);
    Presentation out(findings.summary->title);
    findings.present(out);
    return std::array{file.text("kind"), json_text(findings.as_json()), out.in_brief()};
  });
}

/// Returns the comparison's JSON, its headline and its HTML.
std::array<std::string, 3> comparison_with(const StoredResult& result, const MeasurementOptions& options) {
  const MeasuredSet measured(result, options);
  Presentation out(measured.study.title(), Medium::page, &measured.study.definition());
  out.at(Place::findings);
  measured.present_verdicts(out);
  return {json_text(measured.as_json()), out.in_brief(), out.as_html()};
}

void save(const StoredResult& result, const std::filesystem::path& file) {
  if (!result.in_memory)
    throw InputError("this result is in the file " + result.path.string() + " already; copy that");
  require_replaceable(file, analysis_of_kind(result.in_memory->text("kind")).kind);
  PendingFile(file).commit(result.in_memory->image());
}

}  // namespace

void bind_results(py::module_& module) {
  py::class_<StoredResult>(module, "StoredResult", py::module_local())
      .def(py::init<std::filesystem::path>())
      .def_static("from_image",
                  [](const py::bytes& image) { return StoredResult(Hdf5Node::open_image(image)); })
      .def("image",
           [](const StoredResult& result) {
             return py::bytes(result.in_memory ? result.in_memory->image() : "");
           })
      .def("summary", summary_of, WithoutGil())
      .def("study", study_in, WithoutGil())
      .def("datasets", describe_datasets, WithoutGil())
      .def("numbers", read_numbers, WithoutGil())
      .def(
          "lines",
          [](const StoredResult& result, const std::string& path) {
            return reading_result(result,
                                  [&](const Hdf5Node& file) { return file.child(path).read_lines(); });
          },
          WithoutGil())
      .def(
          "page", [](const StoredResult& result) { return report_of(result); }, WithoutGil())
      .def("write_page", write_page, WithoutGil())
      .def("write_data_sheet", write_data_sheet, WithoutGil())
      .def(
          "write_models",
          [](const StoredResult& result, const std::filesystem::path& folder,
             const std::vector<double>& lengths, const std::string& ranked_by, const std::string& condition) {
            const WrittenModels written = write_models(result, {folder, lengths, ranked_by, condition});
            return std::pair(written.files, written.warnings);
          },
          WithoutGil())
      .def("export", export_table, WithoutGil())
      .def("save", save, WithoutGil())
      .def("compare", comparison_with, WithoutGil());
}

}  // namespace twinyield::python
