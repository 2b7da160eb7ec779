#pragma once

#include <set>
#include <string>

#include "files/pending_file.h"
#include "results/result_format.h"

namespace twinyield {

/// This writes what every kind of result has.
///
/// The datasets are contiguous and allocated at creation, so their offsets in the file follow from the layout
/// alone. A run that resumes therefore creates the same layout again, over the data that are already there,
/// and never has to trust the HDF5 metadata that a kill left.
class ResultFile {
 public:
  /// Keeps whatever `pending` holds. Throws an InputError if its disk has no room for `expected_bytes`.
  ResultFile(const PendingFile& pending, ResultKind kind, const std::string& study_text,
             uint64_t expected_bytes);
  ResultFile(const ResultFile&) = delete;
  ResultFile& operator=(const ResultFile&) = delete;
  /// If `finish` was not called, HDF5's closing writes are discarded, so that the partial file is left just
  /// as a kill would leave it.
  ~ResultFile();

  [[nodiscard]] const Hdf5Node& root() const { return root_; }
  /// Every other node of the file must be closed by now.
  void finish(const std::set<std::string>& instruction_sets);

 private:
  Hdf5Node root_;
  bool finished_ = false;
};

}  // namespace twinyield
