// Draws the nominal cross-section to scale.

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A part's name in the result ends in what it is made of. A conductor's has no such ending. */
const PART_COLOURS = { shield: "#4a5461", liner: "#7bbf8e", extrusion: "#efe6cf", insulation: "#dde9f6", skin: "#8fb4dc", plating: "#9aa3ad" };

function crossSection(parts) {
  const extent = values => [Math.min(...values), Math.max(...values)];
  const [left, right] = extent(parts.flatMap(part => part.x));
  const [bottom, top] = extent(parts.flatMap(part => part.y));
  const scale = 300 / Math.max(right - left, top - bottom);
  const height = (top - bottom) * scale;
  const place = (x, y) => [(x - (left + right) / 2) * scale, (top - y) * scale];
  const drawing = svgElement("svg", { viewBox: `-160 -6 320 ${height + 42}`, role: "img", "aria-label": "The cross-section", "font-size": 11 });
  for (const { name, x, y } of parts) {
    const fill = PART_COLOURS[name.split("_").at(-1)] ?? "#cd8241";
    const stroke = name.endsWith("insulation") ? "#a9c2de" : name === "shield" ? fill : "none";
    const points = x.map((value, i) => place(value, y[i])).join(" ");
    const width = quantity(Math.max(...x) - Math.min(...x), "m");
    drawing.append(svgElement("polygon", { points, fill, stroke, "stroke-width": 0.5 }, svgElement("title", {}, `${name.replaceAll("_", " ")}, ${width} wide`)));
    if (!/^wire\d$/.test(name)) continue;
    const middle = values => (Math.min(...values) + Math.max(...values)) / 2;
    const [cx, cy] = place(middle(x), middle(y));
    drawing.append(svgElement("text", { x: cx, y: cy + 4, "text-anchor": "middle", fill: "white", "font-weight": 600 }, name.at(-1)));
  }
  const bar = 10 ** Math.floor(Math.log10(0.7 * 300 / scale));
  drawing.append(
    svgElement("path", { d: `M${-bar * scale / 2},${height + 12}v4h${bar * scale}v-4`, fill: "none", stroke: GREY }),
    svgElement("text", { x: 0, y: height + 30, "text-anchor": "middle", fill: GREY }, `${quantity(bar, "m")}: the nominal cable, to scale`));
  return drawing;
}
