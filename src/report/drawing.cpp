#include "report/drawing.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "presentation/wording.h"
#include "text/text.h"

namespace twinyield {

Frame::Frame(std::span<const OutlinePart> parts, double size) {
  const auto [low, high] = bounds_of(parts);
  scale = size / std::max((high - low).real(), (high - low).imag());
  height = (high - low).imag() * scale;
  centre_ = (low + high) / 2.0;
}

std::string svg_text(Point at, const std::string& words, std::string_view attributes) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", at.real(), at.imag(), attributes,
                     as_markup(printable(words, 400)));
}

std::string svg_parts(std::span<const OutlinePart> parts, const Frame& frame, bool pale_metal) {
  using enum OutlinePart::Material;
  // In the order of OutlinePart::Material.
  constexpr std::array<std::string_view, 7> kColours{"#4a5461", "#7bbf8e", "#efe6cf", "#dde9f6",
                                                     "#8fb4dc", "#9aa3ad", "#cd8241"};
  std::string svg;
  for (const OutlinePart& part : parts) {
    std::string points;
    for (const Point point : part.points)
      points += fmt::format("{:.2f},{:.2f} ", frame.placed(point).real(), frame.placed(point).imag());
    const bool is_metal = part.material == shield || part.material == plating || part.material == conductor;
    svg += fmt::format("<polygon points=\"{}\" fill=\"{}\"><title>{}</title></polygon>\n", points,
                       pale_metal && is_metal ? "#f2f0ea" : kColours[static_cast<size_t>(part.material)],
                       part.name);
  }
  return svg;
}

std::string svg_scale_bar(const Frame& frame, double y, double line_height, const std::string& remark,
                          LengthUnits lengths) {
  constexpr double kLongestBar = 300;
  const double unit = unit_size(lengths == LengthUnits::inches ? "in" : "m", Dimension::length);
  const double length = unit * std::pow(10, std::floor(std::log10(kLongestBar / frame.scale / unit)));
  return fmt::format("<path d=\"M{:.1f},{:.1f}v5h{:.1f}v-5\" fill=\"none\" stroke=\"#1c2430\"/>\n",
                     frame.middle.real() - length * frame.scale / 2, y, length * frame.scale) +
         svg_text({frame.middle.real(), y + 5 + line_height},
                  value_in_words(length, Dimension::length, lengths) + remark);
}

std::string svg_file(std::string_view signature, double width, double height, double font_size,
                     const std::string& content) {
  return fmt::format(
      "{}\n<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {:.0f} {:.0f}\" "
      "font-family=\"sans-serif\" "
      "font-size=\"{}\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
      signature, width, height, font_size, content);
}

}  // namespace twinyield
