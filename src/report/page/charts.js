// What all the charts share. presentation/charts.h describes each chart with its words and its units, and Chart.js draws it.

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

/** Text only ever goes in as text nodes, so nothing that a user wrote can become markup. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const significant = (value, digits) => String(Number(value.toPrecision(digits))).replace("-", "−");

/** Ticks fall on round numbers only if the values are in the unit that is shown. So `scaled` converts them. */
function axis({ label, size, zero = 0, symbol, min, max, is_logarithmic, is_date, labels }) {
  const scaled = value => (value === null ? NaN : (value - zero) / size);
  let text = value => `${significant(value, 5)} ${symbol}`;
  if (labels) text = value => labels[value] ?? "";
  // A date is in days since 1970.
  if (is_date) text = value => new Date(value * 864e5).toISOString().slice(0, 10);
  let ticks = { autoSkipPadding: 6, maxTicksLimit: 9, callback: value => significant(value, 8) };
  if (is_logarithmic)
    ticks = {
      autoSkip: false,
      callback: value => (/^[13]\.000/.test(value.toExponential(3)) ? significant(value, 4) : null),
    };
  if (labels) ticks = { stepSize: 1, callback: text };
  if (is_date) ticks = { autoSkipPadding: 12, maxTicksLimit: 7, precision: 0, callback: text };
  const options = {
    type: is_logarithmic ? "logarithmic" : "linear",
    title: { display: true, text: label },
    grid: { color: "#eceff3" },
    ticks: { maxRotation: 0, includeBounds: false, ...ticks },
    min: min === undefined ? undefined : scaled(min),
    max: max === undefined ? undefined : scaled(max),
  };
  return { scaled, text, options };
}

/** Neighbouring charts of one size share a grid, which is made at `place`. */
function chart(place, { title, subtitle, is_small }, config, height = is_small ? 230 : 310) {
  const canvas = element("canvas", "");
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", `${title} ${subtitle}`);
  const frame = element("div", "canvas", canvas);
  frame.style.height = `${height}px`;
  const style = is_small ? "charts small" : "charts";
  if (place.previousElementSibling?.className !== style) place.before(element("div", style));
  place.previousElementSibling.append(
    element("figure", "", element("figcaption", "", element("b", "", title), " ", subtitle), frame),
  );
  return new Chart(canvas, config);
}
