#pragma once

#include <set>
#include <string>

#include "files/pending_file.h"
#include "results/result_format.h"

namespace twinyield {

/// This writes what every kind of result has.
///
/// Its bulk lies at places that its layout alone fixes. So a run that resumes lays the file out again, over
/// the bulk that is already there, and never has to trust the state in which a kill left HDF5's own records.
class ResultFile {
 public:
  /// Keeps whatever `pending` holds. Throws an InputError if its disk has no room for `expected_bytes`.
  ResultFile(const PendingFile& pending, ResultKind kind, const std::string& study_text,
             uint64_t expected_bytes);
  ResultFile(const ResultFile&) = delete;
  ResultFile& operator=(const ResultFile&) = delete;
  /// Unless it was finished, `pending` is left just as a kill would leave it.
  ~ResultFile();

  [[nodiscard]] const Hdf5Node& root() const { return root_; }
  /// Every other node of the file must be closed by now.
  void finish(const std::set<std::string>& instruction_sets);

 private:
  Hdf5Node root_;
  bool finished_ = false;
};

}  // namespace twinyield
