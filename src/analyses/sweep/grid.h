#pragma once

#include "analyses/study_family.h"
#include "analyses/sweep/sweep_file.h"
#include "study/definition.h"
#include "twinyield/study.h"

namespace twinyield {

/// The points of a study's [[sweep]], each of which is a study of its own.
class SweepGrid {
 public:
  /// Reads every point. Throws an InputError that names those that are wrong.
  explicit SweepGrid(Study study);

  [[nodiscard]] Study study_at(uint64_t point) const;
  /// Returns a text such as "cable.length = 2 m".
  [[nodiscard]] std::string describe(uint64_t point) const;

  [[nodiscard]] const Study& study() const { return study_; }
  [[nodiscard]] const std::vector<SweptKey>& axes() const { return axes_; }
  [[nodiscard]] uint64_t points() const { return cables_before_.size() - 1; }
  [[nodiscard]] uint64_t cables_before(uint64_t point) const { return cables_before_[point]; }
  /// Returns the layout that the points have in common. It has no frequencies if theirs differ.
  [[nodiscard]] const YieldLayout& layout() const { return layout_; }

  /// Returns the most memory that the sweep is expected to need.
  [[nodiscard]] uint64_t memory_bytes(size_t threads) const;

  /// Lists what the points read from their tables, each once.
  [[nodiscard]] const std::vector<TableAccount>& tables() const { return tables_; }
  /// Lists the first few warnings that reading the points gave, and that the study itself does not.
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// Returns the families that have more than one point.
  [[nodiscard]] const std::map<std::string, StudyFamily>& families() const { return families_; }

 private:
  /// Validates the next point, and adds it to the layout, the tables, the warnings and the count of cables.
  /// It must be called once for each point, in order.
  void check_point(const StudyDefinition& point);

  Study study_;
  std::vector<SweptKey> axes_;
  std::vector<uint64_t> cables_before_{0};
  YieldLayout layout_;
  std::vector<std::string> conditions_;
  uint64_t largest_point_ = 0;  ///< By the memory that it needs.
  uint64_t largest_memory_ = 0;
  std::map<std::string, StudyFamily> families_;
  std::vector<TableAccount> tables_;
  std::vector<std::string> warnings_;
};

}  // namespace twinyield
