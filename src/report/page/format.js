// Formats numbers for people. The data is in SI units and dB.

const data = JSON.parse(document.getElementById("data").textContent);

const UNITS = {
  m: data.design?.is_in_inches
    ? [
        [0, 0.0254, "in"],
        [1e-15, 2.54e-8, "µin"],
        [2.54e-6, 0.0254, "in"],
        [3.048, 0.3048, "ft"],
      ]
    : [
        [0, 1e-6, "µm"],
        [1.5e-4, 1e-3, "mm"],
        [0.1, 1, "m"],
      ],
  Hz: [
    [0, 1, "Hz"],
    [1e3, 1e3, "kHz"],
    [1e6, 1e6, "MHz"],
    [1e9, 1e9, "GHz"],
  ],
  s: [
    [0, 1e-12, "ps"],
    [1e-9, 1e-9, "ns"],
    [1e-6, 1e-6, "µs"],
  ],
  rad: [[0, Math.PI / 180, "°"]],
  ohm: [[0, 1, "Ω"]],
  "S/m": [[0, 1e6, "MS/m"]],
  share: [[0, 0.01, "%"]],
  1: [[0, 1, ""]],
};

/** Returns the unit that suits the largest of these values. */
function unitFor(unit, values) {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const choices = Object.hasOwn(UNITS, unit) ? UNITS[unit] : [[0, 1, unit]];
  // The data are rounded, which must not turn 1 ns into 1000 ps.
  const [, size, symbol] = choices.filter(([least]) => largest >= least * (1 - 1e-6)).pop();
  return { size, symbol };
}

const withMinus = text => text.replace("-", "−");
const significant = (value, digits = 4) => withMinus(String(Number(value.toPrecision(digits))));
const grouped = count => count.toLocaleString("en-US");

function quantity(value, unit, digits = 4) {
  if (unit === "share") return percent(value);
  const { size, symbol } = unitFor(unit, [value]);
  if (unit === "dB" || unit === "ohm") return `${withMinus(value.toFixed(2))} ${symbol}`;
  return `${significant(unit === "s" && Math.abs(value) < 1e-16 ? 0 : value / size, digits)} ${symbol}`
    .trim()
    .replace(" °", "°");
}

/** Gives enough digits that one failure never rounds to 100 %. */
function percent(share) {
  const toTheEnd = share <= 0 || share >= 1 ? 1 : Math.min(share, 1 - share);
  return `${(100 * share).toFixed(Math.max(2, Math.ceil(-Math.log10(toTheEnd)) - 1))} %`;
}
