// Draws each metric of a run over frequency or time: the bands that hold the cables, the limits, and any measured cables.

/** Steps of the golden angle give every file a hue of its own, and neighbours unlike ones. */
const measuredColour = file => (file === 0 ? "#111" : `hsl(${(137.508 * file) % 360}, 70%, ${28 + 9 * (file % 3)}%)`);

/** Several limits on one metric differ in colour, so that the legend tells them apart. */
const LIMIT_COLOURS = [RED, "#7b3294", "#00704a", "#7a5200"];

function bandChart(parent, x, points, metric) {
  const y = axis(
    metric.is_loss ? "loss" : { dB: "deviation", s: "skew", ohm: "impedance" }[metric.unit],
    metric.unit,
    metric.worst,
  );
  const share = probability => significant(100 * probability);
  const curves = [curve(metric.centre_is, x, points, y, metric.centre, { borderColor: BLUE, order: 1 })];
  for (const [depth, { from, to, low, high }] of metric.bands.entries()) {
    const style = {
      borderWidth: 0,
      borderColor: "rgba(31, 95, 168, 0.15)",
      swatch: `rgba(31, 95, 168, ${1 - 0.85 ** (depth + 1)})`,
      order: 3,
    };
    curves.push(
      curve("", x, points, y, high, { ...style, inLegend: false, hoverLabel: `${share(to)} %` }),
      curve(`${share(from)} to ${share(to)} %`, x, points, y, low, { ...style, fill: "-1", hoverLabel: `${share(from)} %` }),
    );
  }
  curves.push(
    curve(`worst cable, ${metric.worst_sample}`, x, points, y, metric.worst, {
      borderColor: ORANGE,
      borderWidth: 1,
      order: 2,
    }),
  );
  const limits = [...new Set(metric.masks.map(mask => mask.name))];
  for (const mask of metric.masks)
    curves.push(
      curve(`limit ${limitTag(mask)}`.trim(), x, mask.x, y, mask.values, {
        borderColor: LIMIT_COLOURS[limits.indexOf(mask.name) % LIMIT_COLOURS.length],
        borderWidth: 2,
        borderDash: [6, 3],
      }),
    );
  for (const { name, file, metric: measuredMetric, x: places, values } of metric.measured) {
    const differs = metric.measured.some(other => other.file === file && other.metric !== measuredMetric);
    curves.push(
      curve(`measured${differs ? ` ${words(measuredMetric).split(", ").at(-1)}` : ""}: ${name}`, x, places, y, values, {
        borderColor: measuredColour(file),
        borderWidth: metric.measured.length > 8 ? 0.7 : 1.3,
        order: metric.measured.length > 8 ? 2 : 0,
        borderDash: measuredMetric === metric.names[0] ? [] : [3, 2],
        inLegend: metric.measured.length <= 8,
      }),
    );
  }

  // The deep nulls of the best cables would squeeze what matters into a corner.
  const typical = [...metric.centre].sort((a, b) => a - b)[Math.floor(0.95 * (points.length - 1))];
  const headroom = isBalanced(metric.names[0], typical + 20) ? data.balanced_loss : typical + 20;
  const ceiling = 10 * Math.ceil(Math.max(headroom, ...metric.masks.flatMap(mask => mask.values)) / 10);
  if (metric.is_loss && curves.some(drawn => drawn.data.some(point => point.y > ceiling))) y.options.max = ceiling;
  const dashed = metric.measured.find(cable => cable.metric !== metric.names[0]);
  const others = metric.names.slice(1).map(name => words(name).split(", ").at(-1));
  const remark = others.length
    ? `and ${others.join(" and ")}, which the model makes equal${dashed ? "; dashed where measured" : ""}`
    : "";
  curveChart(parent, words(metric.names[0]), remark, x, y, curves);
}

/** The metrics that have a limit come first. Each chart needs an axis of its own. */
function bandCharts(makeAxis, points, metrics) {
  const hasNothingToShow = ({ names, worst, measured }) =>
    !measured.length && worst.every(loss => isBalanced(names[0], loss));
  const balanced = metrics.filter(hasNothingToShow).flatMap(({ names }) => names.map(words));
  if (balanced.length) add(paragraph(bold("Every cable is balanced, "), `so these have no chart: ${balanced.join("; ")}.`));
  const charts = add(element("div", "charts"));
  for (const metric of metrics
    .filter(other => !hasNothingToShow(other))
    .sort((a, b) => Boolean(b.masks.length) - Boolean(a.masks.length)))
    bandChart(charts, makeAxis(), points, metric);
}
