#include "report/cross_section.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "cable/foil.h"
#include "cable/outline.h"
#include "math/constants.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr double kPictureSize = 560;
constexpr double kColumnWidth = 330;
constexpr double kLineHeight = 16;

/// A label lists some keys beside the picture, with a line to the place that they describe.
struct Label {
  Point target;
  std::vector<std::string> lines;
};

/// Finds the point of the cross-section that each input describes.
class Targets {
 public:
  explicit Targets(const Cable& cable)
      : cable_(cable), layout_(lay_out(cable)), foil_(foil_of(cable, layout_)) {}

  /// Returns nothing for an input of the whole cable, such as its length.
  [[nodiscard]] std::optional<Point> of(const Input& input) const {
    switch (input.part) {
      case Part::wire:
        return of_wire(input);
      case Part::shield:
        return of_shield(input);
      case Part::drain:
        return drains_of(cable_, layout_, foil_).front().centre;
      case Part::extrusion:
        return layout_.extrusion()->outline.grown(-cable_.extrusion.height / 25).point(std::polar(1.0, 1.65));
      default:
        return std::nullopt;
    }
  }

 private:
  template <class T>
  [[nodiscard]] bool is_part_of(const Input& input, const T& member) const {
    const auto start = static_cast<size_t>(reinterpret_cast<const std::byte*>(&member) -
                                           reinterpret_cast<const std::byte*>(&cable_));
    return input.offset >= start && input.offset < start + sizeof(T);
  }

  [[nodiscard]] Point of_wire(const Input& input) const {
    const Wire& wire = cable_.wires[input.wire];
    const Circle& metal = layout_.conductors[input.wire];
    const Shape& outline = layout_.wire_outline(input.wire);
    // Wire 2's labels are the mirror image of wire 1's.
    const auto towards = [&](double angle) { return std::polar(1.0, input.wire == 0 ? angle : kPi - angle); };
    if (is_part_of(input, wire.inner_skin))
      return metal.centre + (metal.radius + wire.inner_skin.thickness / 2) * towards(-0.5);
    if (is_part_of(input, wire.outer_skin))
      return outline.grown(-wire.outer_skin.thickness / 2).point(towards(-0.8));
    if (input.prerequisite != Prerequisite::insulation) return metal.centre + metal.radius / 2 * towards(0);
    return (metal.centre + metal.radius * towards(0.8) + outline.point(towards(0.8))) / 2.0;
  }

  [[nodiscard]] Point of_shield(const Input& input) const {
    const Shield& shield = cable_.shield;
    const auto at = [&](double angle, double outward) {
      return foil_.from_position(foil_.position_at_angle(angle)).shifted(outward).start;
    };
    if (input.prerequisite == Prerequisite::overlap) return at(shield.overlap_angle, shield.overlap_step / 2);
    if (input.group == input_of(cable_, shield.slot_width).group)
      return at(shield.slot_angle, shield.thickness / 2);
    const bool is_liner = is_part_of(input, shield.liner_thickness) ||
                          is_part_of(input, shield.liner_permittivity) ||
                          is_part_of(input, shield.liner_loss_tangent);
    return is_liner ? at(-1.1, -shield.liner_thickness / 2) : at(1.1, shield.thickness / 2);
  }

  const Cable& cable_;
  Layout layout_;
  Foil foil_;
};

std::string svg_text(Point at, const std::string& words, std::string_view attributes) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", at.real(), at.imag(), attributes,
                     as_markup(printable(words, 200)));
}

/// Stacks labels in one column, in the order of their targets' heights. Returns the height at which the
/// column ends.
double draw_column(std::vector<Label> labels, double edge, bool is_left, std::string& svg) {
  std::ranges::stable_sort(labels, {}, [](const Label& label) { return label.target.imag(); });
  double lines = 0;
  for (const Label& label : labels) lines += static_cast<double>(label.lines.size()) + 0.7;
  double y =
      labels.empty()
          ? 0
          : std::max(4 * kLineHeight,
                     (labels.front().target.imag() + labels.back().target.imag() - lines * kLineHeight) / 2);
  for (const Label& label : labels) {
    svg += fmt::format(
        "<path d=\"M{:.1f},{:.1f}L{:.1f},{:.1f}\" stroke=\"#1c2430\" stroke-width=\"0.6\"/><circle "
        "cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"2\"/>\n",
        edge + (is_left ? 5 : -5), y - 4, label.target.real(), label.target.imag(), label.target.real(),
        label.target.imag());
    for (const std::string& line : label.lines) {
      svg += svg_text({edge, y}, line, is_left ? R"(text-anchor="end")" : "");
      y += kLineHeight;
    }
    y += 0.7 * kLineHeight;
  }
  return y;
}

}  // namespace

std::string cross_section_svg(const Cable& cable, std::span<const Input* const> inputs,
                              const std::string& title) {
  // The colours are in the order of OutlinePart::Material.
  constexpr std::array<std::string_view, 7> kColours{"#4a5461", "#7bbf8e", "#efe6cf", "#dde9f6",
                                                     "#8fb4dc", "#9aa3ad", "#cd8241"};
  const std::vector<OutlinePart> parts = outline_of(cable);
  Point low(HUGE_VAL, HUGE_VAL);
  Point high = -low;
  for (const OutlinePart& part : parts) {
    for (const Point point : part.points) {
      low = {std::min(low.real(), point.real()), std::min(low.imag(), point.imag())};
      high = {std::max(high.real(), point.real()), std::max(high.imag(), point.imag())};
    }
  }
  const double scale = kPictureSize / std::max(high.real() - low.real(), high.imag() - low.imag());
  const double height = std::max((high - low).imag() * scale, 0.7 * kPictureSize);
  const Point middle(kColumnWidth + 30 + kPictureSize / 2, 4 * kLineHeight + height / 2);
  const auto placed = [&](Point point) { return middle + scale * std::conj(point - (low + high) / 2.0); };

  std::string svg;
  for (const OutlinePart& part : parts) {
    std::string points;
    for (const Point point : part.points)
      points += fmt::format("{:.2f},{:.2f} ", placed(point).real(), placed(point).imag());
    svg += fmt::format("<polygon points=\"{}\" fill=\"{}\"><title>{}</title></polygon>\n", points,
                       kColours[static_cast<size_t>(part.material)], part.name);
  }

  const Targets targets(cable);
  std::map<std::pair<double, double>, Label> by_target;
  std::string of_whole_cable;
  for (const Input* input : inputs) {
    if (input->part == Part::variation) continue;
    const std::string line = input->key + " = " + format_quantity(input->get(cable), input->dimension);
    if (const std::optional<Point> target = targets.of(*input)) {
      Label& label = by_target[{target->real(), target->imag()}];
      label.target = placed(*target);
      label.lines.push_back(line);
    } else {
      of_whole_cable += (of_whole_cable.empty() ? "" : ", ") + line;
    }
  }
  std::array<std::vector<Label>, 2> columns;
  for (const auto& [place, label] : by_target)
    columns[label.target.real() < middle.real() ? 0 : 1].push_back(label);
  const double left_end = draw_column(columns[0], kColumnWidth, true, svg);
  const double right_end = draw_column(columns[1], 2 * middle.real() - kColumnWidth, false, svg);

  const double bar = std::pow(10, std::floor(std::log10(0.7 * kPictureSize / scale)));
  const double bar_y = middle.imag() + height / 2 + 2 * kLineHeight;
  constexpr std::string_view kCentred = R"(text-anchor="middle")";
  svg += fmt::format("<path d=\"M{:.1f},{:.1f}v5h{:.1f}v-5\" fill=\"none\" stroke=\"#1c2430\"/>\n",
                     middle.real() - bar * scale / 2, bar_y, bar * scale);
  svg += svg_text({middle.real(), bar_y + 1.5 * kLineHeight},
                  format_quantity(bar, Dimension::length) +
                      ": the nominal cable, to scale. Angles run anticlockwise from the right.",
                  kCentred);
  svg += svg_text({middle.real(), 1.5 * kLineHeight}, title,
                  R"(text-anchor="middle" font-size="16" font-weight="bold")");
  svg += svg_text({middle.real(), 2.7 * kLineHeight}, of_whole_cable, kCentred);
  return fmt::format(
      "{}\n<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {:.0f} {:.0f}\" "
      "font-family=\"sans-serif\" font-size=\"12\">\n"
      "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
      kCrossSectionSignature, 2 * middle.real(), std::max({left_end, right_end, bar_y + 3 * kLineHeight}),
      svg);
}

}  // namespace twinyield
