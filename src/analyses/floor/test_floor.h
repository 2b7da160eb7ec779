// The reels that `compare`, `fit` and `report` are given, each as the bare cable with what is known of it.
#pragma once

#include "analyses/floor/reel_sheet.h"
#include "analyses/floor/test_boards.h"

namespace twinyield {

class TestFloor {
 public:
  /// Reads the sheet and the boards. Throws an InputError if either is unusable, or if there is no file.
  TestFloor(const StudyDefinition& study, const MeasurementOptions& options);

  [[nodiscard]] const std::vector<ListedReel>& reels() const { return sheet_.reels; }
  [[nodiscard]] const std::vector<std::string>& labels() const { return sheet_.labels; }
  [[nodiscard]] bool has_sheet() const { return !setup_.reels.empty(); }
  [[nodiscard]] const std::optional<TestBoards>& boards() const { return boards_; }
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Returns a reel's line, referred to the study's ports. `quality` may be null, or is set to that of its
  /// file. Throws an InputError that names the file or its row. Any thread may call this.
  MeasuredLine read(const ListedReel& reel, std::optional<Quality>* quality = nullptr) const;

 private:
  void read_sheet(const StudyDefinition& study, const MeasurementOptions& options);

  MeasurementSetup setup_;
  size_t ports_;
  double impedance_;
  ReelSheet sheet_;
  std::optional<TestBoards> boards_;
};

}  // namespace twinyield
