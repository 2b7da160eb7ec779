#include <cstring>

#include "files/version.h"
#include "python/bindings.h"

namespace twinyield::python {
namespace {

/// A message may hold a file's name in any encoding.
void raise(const char* kind, const char* message) {
  const auto text = py::reinterpret_steal<py::object>(
      PyUnicode_DecodeUTF8(message, static_cast<Py_ssize_t>(std::strlen(message)), "replace"));
  PyErr_SetObject(py::module_::import("twinyield.errors").attr(kind).ptr(), text.ptr());
}

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const py::builtin_exception&) {
    throw;
  } catch (const InputError& error) {
    raise("InputError", error.what());
  } catch (const std::runtime_error& error) {
    raise("Error", error.what());
  }
}

}  // namespace

PYBIND11_MODULE(_core, module) {
  py::register_local_exception_translator(translate);
  module.attr("version") = std::string(program_version());
  py::class_<Control>(module, "Control", py::module_local())
      .def(py::init())
      .def("progress",
           [](const Control& control) { return std::pair(control.done.load(), control.total.load()); })
      .def("take_notices", &Control::take_notices)
      .def("stop", [](Control& control) { control.stopping = true; });
  py::class_<Numbers>(module, "Numbers", py::buffer_protocol(), py::module_local())
      .def_buffer([](Numbers& numbers) {
        return py::buffer_info(numbers.values.data(), std::ssize(numbers.values));
      });
  bind_measurements(module);
  bind_results(module);
  bind_studies(module);
}

}  // namespace twinyield::python
