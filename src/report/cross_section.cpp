#include "report/cross_section.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cable/foil.h"
#include "math/constants.h"
#include "presentation/wording.h"
#include "report/drawing.h"

namespace twinyield {
namespace {

struct Sizes {
  double picture;
  double column;
  double font;
  double line;
};

/// A label lists some keys beside the picture, with a line to the place that they describe.
struct Label {
  Point target;
  std::vector<std::string> lines;
  bool is_left = false;
};

/// Finds the point of the cross-section that each input describes.
class Targets {
 public:
  /// With `leftwards`, the targets on the shield and the drains are on the left where they can be.
  Targets(const Cable& cable, bool leftwards)
      : cable_(cable), leftwards_(leftwards), layout_(lay_out(cable)), foil_(foil_of(cable, layout_)) {}

  /// Returns nothing for an input of the whole cable, such as its length.
  [[nodiscard]] std::optional<Point> of(const Input& input) const {
    switch (input.part) {
      case Part::wire:
        return of_wire(input);
      case Part::shield:
        return of_shield(input);
      case Part::drain:
        return of_drain();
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

  [[nodiscard]] Point of_drain() const {
    const auto drains = drains_of(cable_, layout_, foil_);
    return (leftwards_ ? drains.back() : drains.front()).centre;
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
    const double side = leftwards_ ? 2.6 : 1.1;
    return is_liner ? at(-side, -shield.liner_thickness / 2) : at(side, shield.thickness / 2);
  }

  const Cable& cable_;
  bool leftwards_;
  Layout layout_;
  Foil foil_;
};

/// Stacks labels in one column, in the order of their targets' heights. Returns the height at which the
/// column ends.
double draw_column(std::vector<Label> labels, Point top, bool is_left, double line_height, std::string& svg) {
  if (labels.empty()) return 0;
  std::ranges::stable_sort(labels, {}, [](const Label& label) { return label.target.imag(); });
  double lines = 0;
  for (const Label& label : labels) lines += static_cast<double>(label.lines.size()) + 0.5;
  double y = std::max(top.imag(),
                      (labels.front().target.imag() + labels.back().target.imag() - lines * line_height) / 2);
  for (const Label& label : labels) {
    svg += fmt::format(
        "<path d=\"M{:.1f},{:.1f}L{:.1f},{:.1f}\" stroke=\"#1c2430\" stroke-width=\"0.6\"/><circle "
        "cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"2\"/>\n",
        top.real() + (is_left ? 5 : -5), y - 4, label.target.real(), label.target.imag(), label.target.real(),
        label.target.imag());
    for (const std::string& line : label.lines) {
      svg += svg_text({top.real(), y}, line, is_left ? R"(text-anchor="end")" : "");
      y += line_height;
    }
    y += 0.5 * line_height;
  }
  return y - line_height;
}

/// Returns an empty text for an input that gets no label.
std::string label_for(const Input& input, const Cable& cable, Labels labels, LengthUnits lengths) {
  const double value = input.get(cable);
  if (input.part == Part::variation) return "";
  if (labels == Labels::keys) return input.key + " = " + format_quantity(value, input.dimension, 4, lengths);
  const bool is_as_wire1 = input.wire == 1 && on_wire(input, 0).get(cable) == value;
  // A value of 0, or a relative permittivity of 1, stands for none, and would only crowd the drawing.
  const bool is_absent = value == (input.low == 1 ? 1 : 0) && input.dimension != Dimension::angle;
  if (is_as_wire1 || is_absent) return "";
  return words_for(input) + ": " + value_in_words(value, input.dimension, lengths);
}

}  // namespace

std::string cross_section_svg(const Cable& cable, std::span<const Input* const> inputs,
                              const std::string& title, Labels labels, LengthUnits lengths) {
  const bool in_words = labels == Labels::words;
  Sizes sizes = in_words ? Sizes{400, 340, 15, 18} : Sizes{560, 330, 12, 16};
  for (constexpr double kLetterWidth = 0.5; const Input* input : inputs)
    sizes.column =
        std::max(sizes.column, kLetterWidth * sizes.font *
                                   static_cast<double>(label_for(*input, cable, labels, lengths).size()));
  const std::vector<OutlinePart> parts = outline_of(cable);
  Frame frame(parts, in_words && is_tall(parts) ? 0.7 * sizes.picture : sizes.picture);
  const double top = (in_words ? 1 : 4) * sizes.line;
  const double height = std::max(frame.height, (in_words ? 0.5 : 0.7) * sizes.picture);
  frame.middle = {sizes.column + 30 + sizes.picture / 2, top + height / 2};
  std::string svg = svg_parts(parts, frame);

  const Targets targets(cable, in_words);
  std::map<std::pair<double, double>, Label> by_target;
  std::array<std::vector<Label>, 2> columns;
  std::string of_whole_cable;
  for (const Input* input : inputs) {
    const std::string line = label_for(*input, cable, labels, lengths);
    if (line.empty()) continue;
    if (const std::optional<Point> target = targets.of(*input)) {
      Label& label = by_target[{target->real(), target->imag()}];
      label.target = frame.placed(*target);
      // In words, wire 1's labels fill the right side, so those of the middle go to the left.
      const double shift = in_words && input->part != Part::wire ? sizes.picture / 5 : 0;
      label.is_left = label.target.real() < frame.middle.real() + shift;
      label.lines.push_back(line);
    } else {
      of_whole_cable += (of_whole_cable.empty() ? "" : in_words ? ". " : ", ") + line;
    }
  }
  for (const auto& [place, label] : by_target) columns[label.is_left ? 0 : 1].push_back(label);
  const double width = 2 * frame.middle.real();
  const double labels_end =
      std::max(draw_column(columns[0], {sizes.column, top}, true, sizes.line, svg),
               draw_column(columns[1], {width - sizes.column, top}, false, sizes.line, svg));
  for (int wire = 0; wire < cable.wire_count() && cable.wire_count() > 1; ++wire) {
    svg += svg_text(frame.placed(lay_out(cable).conductors[wire].centre) + Point(0, sizes.font / 3),
                    std::to_string(wire + 1), R"(text-anchor="middle" fill="white" font-weight="bold")");
  }

  const double bar_y = top + height + sizes.line / 2;
  svg += svg_scale_bar(frame, bar_y, sizes.line, ": the nominal cable, to scale", lengths);
  const double end = std::max(labels_end, bar_y + 1.5 * sizes.line) + sizes.line;
  const std::string wires =
      in_words && cable.wire_count() > 1 ? "Wire 2 is as wire 1, unless it is labelled. " : "";
  svg +=
      svg_text({frame.middle.real(), end}, of_whole_cable + ".") +
      svg_text({frame.middle.real(), end + sizes.line}, wires + "Angles run anticlockwise from the right.");
  if (!title.empty())
    svg += svg_text({frame.middle.real(), 1.5 * sizes.line}, title,
                    R"(text-anchor="middle" font-size="16" font-weight="bold")");
  return svg_file(kCrossSectionSignature, width, end + 1.5 * sizes.line, sizes.font, svg);
}

}  // namespace twinyield
