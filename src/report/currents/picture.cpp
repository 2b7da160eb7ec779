#include "report/currents/picture.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "text/text.h"

namespace twinyield {
namespace {

constexpr double kDecades = 3;
constexpr double kPerSquareMillimetre = 1e-6;
constexpr std::array<std::string_view, 5> kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"};

std::string label(double x, double y, std::string words, std::string_view anchor = "middle") {
  words = as_markup(std::move(words));
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}'>{}</text>\n", x, y, anchor, words);
}

double strength(const Cell& cell) { return std::abs(cell.density) * kPerSquareMillimetre; }

/// Returns a colour from pale at 0 to dark red at 1.
std::string heat(double share) {
  constexpr std::array<std::array<double, 3>, 4> kStops{
      {{235, 238, 245}, {250, 205, 90}, {225, 85, 40}, {90, 10, 50}}};
  const double place = 3 * std::clamp(share, 0.0, 0.999);
  const auto stop = static_cast<size_t>(place);
  const auto channel = [&](size_t c) {
    return static_cast<int>(std::lerp(kStops[stop][c], kStops[stop + 1][c], place - std::floor(place)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

std::string map_of(const ModelCurrents& currents, double top_decade) {
  const Point middle(290, 310);
  double reach = 0;
  for (const ConductorCurrents& conductor : currents.conductors) {
    for (const Cell& cell : conductor.cells) reach = std::max(reach, std::abs(cell.position));
  }
  const double scale = 250 / reach;
  std::string svg;
  for (const ConductorCurrents& conductor : currents.conductors) {
    // The deepest cells are drawn first, so that a skin thinner than a pixel still shows on top.
    for (size_t depth = conductor.depths; depth-- > 0;) {
      for (size_t i = depth; i < conductor.cells.size(); i += conductor.depths) {
        const Cell& cell = conductor.cells[i];
        const Point half = kJ * cell.normal * (0.56 * cell.area / cell.thickness);
        const Point from = middle + std::conj(cell.position - half) * scale;
        const Point step = std::conj(2.0 * half) * scale;
        svg += fmt::format("<path d='M{:.1f} {:.1f}l{:.2f} {:.2f}' stroke='{}' stroke-width='{:.1f}'/>\n",
                           from.real(), from.imag(), step.real(), step.imag(),
                           heat(1 + (std::log10(strength(cell) + 1e-300) - top_decade) / kDecades),
                           std::max(1.7 * cell.thickness * scale, 3.0));
      }
    }
  }
  for (int i = 0; i < 60; ++i)
    svg += fmt::format("<rect x='{}' y='580' width='5.5' height='12' fill='{}'/>\n", 140 + 5 * i,
                       heat(i / 59.0));
  for (int i = 0; i <= kDecades; ++i)
    svg += label(140 + 100 * i, 608, fmt::format("{:g}", std::pow(10, top_decade - kDecades + i)));
  return svg +
         label(290, 628, fmt::format("|J| in A/mm², to scale, by the {} model", name_of(currents.model)));
}

struct Axis {
  double low;
  double high;
  double step;
  bool decades;
  std::string title;

  [[nodiscard]] double share(double value) const {
    return ((decades ? std::log10(value + 1e-300) : value) - low) / (high - low);
  }
  [[nodiscard]] int ticks() const { return static_cast<int>(std::lround((high - low) / step)); }
  [[nodiscard]] std::string tick(int i) const {
    return fmt::format("{:g}", decades ? std::pow(10, low + i * step) : low + i * step);
  }
};

using Polyline = std::vector<std::pair<double, double>>;

template <class CurveOf>
std::string plot(double top, const Axis& x, const Axis& y, std::span<const ModelCurrents> models,
                 CurveOf curve_of) {
  constexpr double kLeft = 650;
  constexpr double kWidth = 420;
  constexpr double kHeight = 210;
  std::string svg =
      label(kLeft + kWidth / 2, top + kHeight + 36, x.title) + label(kLeft, top - 8, y.title, "start");
  for (int i = 0; i <= x.ticks(); ++i) {
    const double at = kLeft + kWidth * i / x.ticks();
    svg += fmt::format("<path d='M{} {}v{}' stroke='#ddd'/>\n", at, top, kHeight) +
           label(at, top + kHeight + 17, x.tick(i));
  }
  for (int i = 0; i <= y.ticks(); ++i) {
    const double at = top + kHeight - kHeight * i / y.ticks();
    svg += fmt::format("<path d='M{} {}h{}' stroke='#ddd'/>\n", kLeft, at, kWidth) +
           label(kLeft - 6, at + 4, y.tick(i), "end");
  }
  svg += fmt::format("<svg x='{}' y='{}' width='{}' height='{}'>\n", kLeft, top, kWidth, kHeight);
  for (const ModelCurrents& model : models) {
    for (size_t c = 0; c < model.conductors.size(); ++c) {
      svg += fmt::format("<polyline fill='none' stroke-width='2' stroke='{}'{} points='", kColours[c],
                         model.model == CurrentModel::conformal ? " stroke-dasharray='5 4'" : "");
      for (const auto& [across, up] : curve_of(model.conductors[c])) {
        svg += fmt::format("{:.1f},{:.1f} ", kWidth * x.share(across),
                           kHeight * (1 - std::max(y.share(up), -1.0)));
      }
      svg += "'/>\n";
    }
  }
  return svg + "</svg>\n";
}

Polyline across(const ConductorCurrents& conductor) {
  size_t busiest = 0;
  for (size_t i = 0; i < conductor.cells.size(); i += conductor.depths) {
    if (strength(conductor.cells[i]) > strength(conductor.cells[busiest])) busiest = i;
  }
  Polyline curve;
  for (const Cell& cell : std::span(conductor.cells).subspan(busiest, conductor.depths))
    curve.emplace_back(cell.depth * 1e6, strength(cell));
  return curve;
}

Polyline around(const ConductorCurrents& conductor) {
  Point centre = 0;
  double area = 0;
  for (const Cell& cell : conductor.cells) {
    centre += cell.position * cell.area;
    area += cell.area;
  }
  Polyline curve;
  for (size_t i = 0; i < conductor.cells.size(); i += conductor.depths) {
    curve.emplace_back(180 + std::arg(centre / area - conductor.cells[i].position) * 180 / kPi,
                       strength(conductor.cells[i]));
  }
  std::ranges::sort(curve);
  return curve;
}

}  // namespace

std::string picture_of(std::span<const ModelCurrents> models, const std::string& title) {
  double strongest = 1e-30;
  double deepest = 0;
  for (const ConductorCurrents& conductor : models.back().conductors) {
    for (const Cell& cell : conductor.cells) {
      strongest = std::max(strongest, strength(cell));
      deepest = std::max(deepest, cell.depth * 1e6);
    }
  }
  const double top = std::ceil(std::log10(strongest));
  const double last_decade = std::ceil(std::log10(deepest));
  std::string svg = fmt::format(
      "{}\n<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1100 650' font-family='sans-serif' "
      "font-size='13'>\n"
      "<rect width='1100' height='650' fill='white'/>\n<g font-size='16'>{}</g>\n",
      kPictureSignature, label(550, 26, printable(title, 140)));
  svg += map_of(models.back(), top);
  svg += plot(65, {last_decade - 5, last_decade, 1, true, "depth in µm, under the busiest place"},
              {top - 4, top, 1, true, "|J| in A/mm², across"}, models, across);
  svg += plot(350, {0, 360, 90, false, "angle about the conductor's centre, in degrees"},
              {top - 4, top, 1, true, "|J| in A/mm², around the surface"}, models, around);
  for (size_t c = 0; c < models.back().conductors.size(); ++c) {
    svg +=
        fmt::format("<g fill='{}'>{}</g>\n", kColours[c],
                    label(650 + 60 * static_cast<double>(c), 628, models.back().conductors[c].name, "start"));
  }
  if (models.size() > 1) svg += label(1070, 628, "solid: series, dashed: conformal", "end");
  return svg + "</svg>\n";
}

}  // namespace twinyield
