// Charts are drawn by Chart.js, with axes in the unit that suits them and values on hovering.

const BLUE = "#1f5fa8",
  RED = "#c0392b",
  ORANGE = "#e08a1e",
  GREY = "#5b6675";
const PALETTE = [BLUE, "#d55e00", "#009e73", "#8e5ea2", "#e69f00", "#56b4e9", "#cc79a7", GREY];

Object.assign(Chart.defaults, {
  animation: false,
  maintainAspectRatio: false,
  color: GREY,
  devicePixelRatio: Math.max(2, devicePixelRatio),
});
Object.assign(Chart.defaults.plugins.legend.labels, { boxWidth: 14, boxHeight: 6, padding: 8 });
Chart.defaults.plugins.legend.position = "bottom";
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;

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

/** Ticks fall on round numbers only if the values are in the unit that is shown. So `scaled` converts them. */
function axis(name, unit, values, more = {}) {
  const { size, symbol } = unitFor(unit, values);
  const ticks = {
    maxRotation: 0,
    autoSkipPadding: 6,
    maxTicksLimit: 9,
    includeBounds: false,
    callback: value => significant(value, 8),
  };
  if (more.type === "logarithmic")
    Object.assign(ticks, {
      autoSkip: false,
      callback: value => (/^[13]\.000/.test(value.toExponential(3)) ? significant(value) : null),
    });
  return {
    scaled: value => value / size,
    text: value => quantity(value * size, unit, 5),
    options: {
      type: "linear",
      title: { display: true, text: symbol ? `${name} in ${symbol}` : name },
      grid: { color: "#eceff3" },
      ticks,
      ...more,
    },
  };
}

function isEvenInLogarithm(values) {
  const middle = values[values.length >> 1];
  return values.length > 3 && values[0] > 0 && values.at(-1) > 30 * values[0] && middle < values.at(-1) / 5;
}

function frequencyAxis(frequencies) {
  const made = axis("frequency", "Hz", frequencies, isEvenInLogarithm(frequencies) ? { type: "logarithmic" } : {});
  if (frequencies.length > 1)
    Object.assign(made.options, { min: made.scaled(frequencies[0]), max: made.scaled(frequencies.at(-1)) });
  return made;
}

function timeAxis(times) {
  const made = axis("time", "s", times);
  Object.assign(made.options, { min: made.scaled(times[0]), max: made.scaled(times.at(-1)) });
  return made;
}

function curve(label, x, xs, y, ys, style) {
  const points = xs.map((value, i) => ({ x: x.scaled(value), y: y.scaled(ys[i]) }));
  return {
    type: "line",
    label,
    data: points,
    borderWidth: 1.3,
    pointRadius: xs.length < 3 ? 3 : 0,
    backgroundColor: style.borderColor,
    ...style,
  };
}

function chart(parent, title, subtitle, height, config) {
  const canvas = element("canvas", "");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", `${title} ${subtitle}`);
  figure(parent, title, subtitle, element("div", "canvas", canvas)).style.height = `${height}px`;
  return new Chart(canvas, config);
}

/** A curve whose `inLegend` is false shows only on hovering. */
function curveChart(parent, title, subtitle, x, y, datasets, height = 310) {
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
  return chart(parent, title, subtitle, height, {
    type: "line",
    data: { datasets },
    options: {
      scales: { x: x.options, y: y.options },
      interaction: { mode: "eachCurve", intersect: false },
      plugins: {
        legend: { display: datasets.length > 1, labels: { generateLabels } },
        tooltip: {
          position: "nearest",
          // Of many measured cables, only the one under the pointer is named.
          filter: (item, _, items) => {
            const others = items.filter(({ dataset }) => dataset.label.startsWith("measured"));
            const distance = ({ element: point }) => Math.abs(point.y - item.chart.pointerY);
            return others.length <= 8 || !others.includes(item) || others.every(other => distance(other) >= distance(item));
          },
          callbacks: {
            title: ([item]) => x.text(item.parsed.x),
            label: ({ dataset, parsed }) => `${dataset.hoverLabel ?? dataset.label}: ${y.text(parsed.y)}`,
          },
        },
      },
    },
  });
}

/** Returns a plugin that draws upright dashed lines at these values. */
function marksAt(values) {
  return {
    afterDatasetsDraw({ ctx, scales, chartArea }) {
      ctx.save();
      Object.assign(ctx, { strokeStyle: RED, lineWidth: 1.5 }).setLineDash([5, 3]);
      for (const at of values.map(value => scales.x.getPixelForValue(value))) {
        if (at >= chartArea.left && at <= chartArea.right)
          ctx.stroke(new Path2D(`M${at},${chartArea.top}V${chartArea.bottom}`));
      }
      ctx.restore();
    },
  };
}
