// Shewhart charts of individual reels, over their dates and by their line.
#pragma once

#include "analyses/floor/reel_sheet.h"
#include "presentation/presentation.h"

namespace twinyield {

/// Something that happened to some of the reels.
struct ChartMark {
  std::string label;
  std::optional<double> day;
  std::vector<size_t> reels;  ///< In ascending order.
};

class ControlCharts {
 public:
  static constexpr std::string_view kExplanation =
      "Each dot is a reel. The control limits lie three standard deviations from the centre, as found from "
      "the "
      "moving range within each line.";

  /// `labels` are the sheet's. The reels are told apart by `line`, or else by the first that has few values.
  explicit ControlCharts(std::vector<std::string> labels) : labels_(std::move(labels)) {}

  void add_reel(std::string name, ReelOrigin origin) {
    reels_.push_back({std::move(name), std::move(origin)});
  }

  /// There is a value for each reel, or none where it is not known. The reels of a mark are ringed, and do
  /// not count in the centre.
  void draw(Presentation& out, const std::string& title, const std::string& unit,
            std::span<const std::optional<double>> values, std::span<const ChartMark> marks) const;
  /// Also draws the limit, at a margin of zero.
  void draw_margins(Presentation& out, const std::string& limit, const std::string& unit,
                    std::span<const std::optional<double>> margins,
                    std::span<const ChartMark> marks = {}) const;

 private:
  struct Reel {
    std::string name;
    ReelOrigin origin;
  };
  using Groups = std::map<std::string, std::vector<size_t>>;

  [[nodiscard]] bool has_dates() const;
  [[nodiscard]] double place_of(size_t reel) const;
  /// Returns the reels that have values and places, each group in the order of time.
  [[nodiscard]] Groups groups_of(std::span<const std::optional<double>> values) const;
  /// Returns null if no reel has a value.
  [[nodiscard]] Json chart_of(const Wording& words, const std::string& title, const std::string& unit,
                              std::span<const std::optional<double>> values,
                              std::span<const ChartMark> marks) const;

  std::vector<std::string> labels_;
  std::vector<Reel> reels_;
};

/// Returns a reel's `length`, `date` and `labels`.
Json sheet_row_as_json(std::optional<double> length, const ReelOrigin& origin,
                       std::span<const std::string> labels);

}  // namespace twinyield
