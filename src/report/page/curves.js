// Draws curves, with their values on hovering.

/** Finds the nearest point of each curve that reaches the pointer, as the curves need not share their points. */
Chart.Interaction.modes.eachCurve = (hovered, event) => {
  const { x, y } = Chart.helpers.getRelativePosition(event, hovered);
  hovered.pointerY = y;
  return hovered.getSortedVisibleDatasetMetas().flatMap(({ data: points, index: datasetIndex }) => {
    if (!points.length || x < points[0].x - 8 || x > points.at(-1).x + 8) return [];
    const index = points.reduce((best, point, i) => (Math.abs(point.x - x) < Math.abs(points[best].x - x) ? i : best), 0);
    return [{ element: points[index], datasetIndex, index }];
  });
};

/** Steps of the golden angle give every reel a hue of its own, and neighbours unlike ones. */
const reelColour = index => (index === 0 ? "#111" : `hsl(${(137.508 * index) % 360}, 70%, ${28 + 9 * (index % 3)}%)`);
const BAND = { borderWidth: 0, pointRadius: 0, borderColor: "rgba(31, 95, 168, 0.15)", order: 3 };

/** Each role gives the style of the curve that has this index among its kind. */
const STYLES = {
  main: () => ({ borderColor: BLUE, order: 1 }),
  faint: () => ({ borderColor: GREY, borderWidth: 0.8, order: 2 }),
  beneath: () => ({ borderColor: ORANGE, borderWidth: 2.2, order: 2 }),
  worst: () => ({ borderColor: ORANGE, borderWidth: 1, order: 2 }),
  dots: () => ({ borderColor: ORANGE, showLine: false, pointRadius: 2 }),
  band_top: () => ({ ...BAND, inLegend: false }),
  band: index => ({ ...BAND, fill: "-1", swatch: `rgba(31, 95, 168, ${1 - 0.85 ** (index + 1)})` }),
  limit: index => ({ borderColor: [RED, "#7b3294", "#00704a", "#7a5200"][index % 4], borderWidth: 2, borderDash: [6, 3] }),
  reel: index => ({ borderColor: reelColour(index) }),
  one_reel_of_many: index => ({
    borderColor: reelColour(index),
    borderWidth: 0.7,
    order: 2,
    inLegend: false,
    isOneOfMany: true,
  }),
  one_of_many: index => ({ borderColor: PALETTE[index % PALETTE.length], borderDash: index < PALETTE.length ? [] : [4, 2] }),
  sampled: index => ({ borderColor: PALETTE[index % PALETTE.length], borderWidth: 0.7, pointRadius: 2.2 }),
  ringed: () => ({ borderColor: RED, backgroundColor: "transparent", showLine: false, pointRadius: 5, isSilent: true }),
  centre: () => ({ borderColor: GREY, borderWidth: 0.8, pointRadius: 0, order: 2, inLegend: false, isSilent: true }),
  control: () => ({ ...STYLES.centre(), borderDash: [4, 3] }),
  no_margin: () => ({ ...STYLES.limit(0), pointRadius: 0, isSilent: true }),
  swept: (index, count) => ({ borderColor: PALETTE[index], borderWidth: 2, pointRadius: count < 40 ? 2.5 : 0 }),
};

/** Returns a plug-in that shades a chart from the value `from` on, and labels that edge. */
const shadeFrom = (from, label) => ({
  id: "shade",
  beforeDatasetsDraw({ ctx, chartArea: { top, height, left, right }, scales }) {
    const edge = Math.max(scales.x.getPixelForValue(from), left);
    if (edge >= right) return;
    ctx.save();
    ctx.fillStyle = "rgba(91, 102, 117, 0.14)";
    ctx.fillRect(edge, top, right - edge, height);
    Object.assign(ctx, { fillStyle: GREY, font: `11px ${Chart.defaults.font.family}`, textAlign: "right" });
    ctx.fillText(label, Math.max(edge - 4, left + ctx.measureText(label).width), top + 12);
    ctx.restore();
  },
});

/** Returns a plug-in that draws an upright line at each of these values. */
const markAt = values => ({
  id: "marks",
  beforeDatasetsDraw({ ctx, chartArea: { top, height }, scales }) {
    ctx.save();
    ctx.fillStyle = RED;
    for (const value of values) ctx.fillRect(scales.x.getPixelForValue(value), top, 1, height);
    ctx.restore();
  },
});

function drawCurves(place, described) {
  const [x, y] = [axis(described.x), axis(described.y)];
  const datasets = described.curves.map(({ role, index, is_dashed, x: xs = described.points, y: ys, ...texts }) => {
    const style = { borderWidth: 1.3, pointRadius: xs.length < 3 ? 3 : 0, ...STYLES[role](index, xs.length) };
    if (is_dashed) style.borderDash = [3, 2];
    const data = xs.map((value, i) => ({ x: x.scaled(value), y: y.scaled(ys[i]) }));
    return { type: "line", ...texts, data, backgroundColor: style.borderColor, ...style };
  });
  const { ceiling } = described.y;
  if (datasets.some(({ data }) => data.some(point => point.y > ceiling))) y.options.max = ceiling;
  const generateLabels = made =>
    datasets
      .map(({ label, swatch, borderColor }, datasetIndex) => ({
        text: label,
        fillStyle: swatch ?? borderColor,
        lineWidth: 0,
        fontColor: GREY,
        hidden: !made.isDatasetVisible(datasetIndex),
        datasetIndex,
      }))
      .filter(({ datasetIndex }) => datasets[datasetIndex].inLegend !== false);
  // Of many measured cables, only the one under the pointer is named.
  const filter = (item, _, items) => {
    const distance = ({ element: point }) => Math.abs(point.y - item.chart.pointerY);
    if (item.dataset.isSilent) return false;
    return (
      !item.dataset.isOneOfMany || items.every(other => !other.dataset.isOneOfMany || distance(other) >= distance(item))
    );
  };
  const callbacks = {
    title: ([item]) => (item ? x.text(item.parsed.x) : ""),
    label: ({ dataset, dataIndex, parsed }) =>
      `${dataset.names?.[dataIndex] ?? dataset.hover ?? dataset.label}: ${y.text(parsed.y)}`,
  };
  return chart(place, described, {
    type: "line",
    data: { datasets },
    plugins: [
      markAt(described.marks ?? []),
      ...(described.cutoff ? [shadeFrom(x.scaled(described.cutoff.x), described.cutoff.label)] : []),
    ],
    options: {
      scales: { x: x.options, y: y.options },
      interaction: { mode: datasets[0]?.names ? "nearest" : "eachCurve", intersect: false },
      plugins: {
        legend: { display: datasets.length > 1, labels: { generateLabels } },
        tooltip: { position: "nearest", filter, callbacks },
      },
    },
  });
}
