// The compiled half of the Python module only passes calls on. twinyield/_core.pyi declares what it offers,
// and the package's Python files give that its public form.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <atomic>
#include <mutex>
#include <nlohmann/json.hpp>

#include "twinyield/yield.h"

namespace twinyield::python {

namespace py = pybind11;
using WithoutGil = py::call_guard<py::gil_scoped_release>;

/// Long work runs on a thread of its own, and never takes the GIL. Python's main thread watches it through
/// this.
class Control {
 public:
  struct Stopped : std::exception {};

  [[nodiscard]] YieldOptions options(const std::filesystem::path& output, int threads, bool resume = false) {
    const auto progress = [this](uint64_t now_done, uint64_t now_total) {
      done = now_done;
      total = now_total;
      if (stopping) throw Stopped();
    };
    const auto notice = [this](const std::string& line) {
      const std::scoped_lock lock(guard_);
      notices_.push_back(line);
    };
    return {output, threads, progress, notice, resume};
  }

  std::vector<std::string> take_notices() {
    const std::scoped_lock lock(guard_);
    return std::exchange(notices_, {});
  }

  std::atomic<uint64_t> done = 0;
  std::atomic<uint64_t> total = 0;
  std::atomic<bool> stopping = false;

 private:
  std::mutex guard_;
  std::vector<std::string> notices_;
};

/// NumPy takes these through the buffer protocol, with no copy. So the module is tied to no version of NumPy.
struct Numbers {
  std::vector<double> values;
};

void bind_measurements(py::module_& module);
void bind_results(py::module_& module);
void bind_studies(py::module_& module);

}  // namespace twinyield::python
