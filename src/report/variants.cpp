#include <fmt/format.h>

#include "report/drawing.h"
#include "report/sections.h"
#include "study/edits.h"

namespace twinyield::report {

void add_variants(Presentation& out, const Study& study) {
  constexpr double kWidth = 1100;
  constexpr double kLine = 19;
  constexpr size_t kMostAcross = 4;
  const std::vector<SweepAxis>& axes = study.definition().sweep;
  if (axes.empty() || axes.front().key != kVariantAxis) return;
  const std::vector<std::string>& names = axes.front().labels;
  std::vector<std::vector<OutlinePart>> designs;
  std::vector<Point> sizes;
  Point largest;
  for (size_t v = 0; v < names.size(); ++v) {
    // Any further axes stand at their first values.
    std::vector<Edit> edits;
    for (const SweepAxis& axis : axes)
      std::ranges::move(set_swept_value(axis, &axis == axes.data() ? v : 0), std::back_inserter(edits));
    const auto [low, high] =
        bounds_of(designs.emplace_back(outline_of(edited(study, edits).definition().nominal)));
    const Point size = sizes.emplace_back(high - low);
    largest = {std::max(largest.real(), size.real()), std::max(largest.imag(), size.imag())};
  }
  const size_t across = std::min(names.size(), kMostAcross);
  const double cell = kWidth / static_cast<double>(across);
  const double scale = std::min(0.9 * cell / largest.real(), 240 / largest.imag());
  const double row = scale * largest.imag() + 4 * kLine;
  std::string svg;
  double bottom = 0;
  for (size_t v = 0; v < names.size(); ++v) {
    const auto [down, along] = std::div(static_cast<int>(v), static_cast<int>(across));
    Frame frame(designs[v], scale * std::max(sizes[v].real(), sizes[v].imag()));
    frame.middle = {(along + 0.5) * cell, down * row + kLine / 2 + scale * largest.imag() / 2};
    bottom = (down + 1) * row;
    svg += svg_parts(designs[v], frame) +
           svg_text({frame.middle.real(), bottom - 2 * kLine}, names[v],
                    R"(text-anchor="middle" font-weight="bold")") +
           svg_text({frame.middle.real(), bottom - kLine},
                    out.quantity(sizes[v].real(), "m") + " \u00D7 " + out.quantity(sizes[v].imag(), "m"));
    if (v + 1 < names.size()) continue;
    frame.middle = {kWidth / 2, 0};
    svg += svg_scale_bar(frame, bottom, kLine, ": all to one scale",
                         length_units_in(study.definition().written->document));
  }
  out.at(Place::findings);
  out.section("The designs side by side",
              "Each is the nominal cable, with its width and height over the foil and any drains.");
  out.add(BlockKind::picture, svg_file("", kWidth, bottom + 2 * kLine, 15, svg));
}

}  // namespace twinyield::report
