// The sources of Hdf5Node call the HDF5 library through these.
#pragma once

#include <hdf5.h>

#include <mutex>
#include <string>

#include "results/hdf5.h"

namespace twinyield {

/// Returns the innermost cause on HDF5's stack, cut down to the system's own words if it has them.
inline std::string innermost_error() {
  std::string cause = "an error in HDF5";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* kept) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(kept) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &cause);
  constexpr std::string_view kLead = "error message = '";
  const size_t lead = cause.find(kLead);
  if (lead == std::string::npos) return cause.substr(0, cause.find('\n'));
  const size_t start = lead + kLead.size();
  return cause.substr(start, cause.find('\'', start) - start);
}

template <class Result>
Result check(Result result) {
  if (result < 0) throw Hdf5Error(innermost_error());
  return result;
}

/// Every function that calls HDF5 holds one of these. It keeps other threads out, as HDF5 may have been built
/// without thread safety. It also stops HDF5 from printing its errors, and then restores that setting, as the
/// process may use HDF5 for files of its own.
class Hdf5Call {
 public:
  Hdf5Call() : lock_(guard()), is_saved_(H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_) >= 0) {
    if (is_saved_) H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Hdf5Call(const Hdf5Call&) = delete;
  Hdf5Call& operator=(const Hdf5Call&) = delete;
  ~Hdf5Call() {
    if (is_saved_) H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_);
  }

 private:
  static std::recursive_mutex& guard() {
    static std::recursive_mutex mutex;
    return mutex;
  }

  std::scoped_lock<std::recursive_mutex> lock_;
  H5E_auto2_t printer_ = nullptr;
  void* printer_data_ = nullptr;
  bool is_saved_;
};

}  // namespace twinyield
