#pragma once

#include "analyses/comparison/comparison.h"
#include "analyses/floor/test_floor.h"
#include "presentation/presentation.h"
#include "twinyield/result.h"
#include "twinyield/study.h"

namespace twinyield {

struct MeasuredCable {
  ListedReel reel;
  MeasuredLine line = {};  ///< Without its S-parameters.
  std::optional<Quality> quality = {};
  Comparison comparison = {};
  std::string fault = {};  ///< Why its file could not be used. None of its limits is then judged.

  [[nodiscard]] Verdict verdict() const { return fault.empty() ? comparison.verdict() : Verdict::not_judged; }
};

struct MeasuredCount {
  uint64_t passed = 0;          ///< Those that fail no limit.
  uint64_t passed_in_part = 0;  ///< So many of those were not measured wherever a limit applies.
  uint64_t failed = 0;
  uint64_t not_judged = 0;

  [[nodiscard]] uint64_t judged() const { return passed + failed; }
  [[nodiscard]] double share() const { return static_cast<double>(passed) / static_cast<double>(judged()); }
  /// The cables that were not judged widen it, as each may pass or fail.
  [[nodiscard]] std::array<double, 2> interval() const;
};

/// Some measured cables, each held against one result.
struct MeasuredSet {
  /// Throws an InputError that names every file that is not a cable like the study's. In a sheet of reels,
  /// such a file is only not judged. The cables' curves are kept only if `keep_curves` is set, as a folder of
  /// reels would fill the memory.
  MeasuredSet(const StoredResult& result, const MeasurementOptions& options, bool keep_curves = false);

  [[nodiscard]] MeasuredCount count() const;
  [[nodiscard]] nlohmann::ordered_json as_json() const;
  /// Adds each cable's verdict and margins, and the share that pass beside the yield.
  void present_verdicts(Presentation& out) const;
  /// Adds a control chart of each limit, if the cables came from a sheet.
  void present_margins_over_time(Presentation& out) const;
  /// Adds each cable's metrics and limits.
  void present_details(Presentation& out) const;

  YieldSummary predicted;
  Study study;
  TestFloor floor;
  std::vector<MeasuredCable> cables;
  std::vector<std::string> warnings;  ///< Each once, however many files give it.
};

/// Returns a clause such as "through paths 1->2 and 3->4, with ports 1 and 3 at end 1 (--ports 1,3,2,4)".
std::string explain(const PortOrder& order);
void present_quality(Presentation& out, const std::optional<Quality>& quality);
nlohmann::ordered_json quality_as_json(const std::optional<Quality>& quality);
/// Returns the line's `port_order` and `port_order_source`.
nlohmann::ordered_json order_as_json(const MeasuredLine& line);

}  // namespace twinyield
