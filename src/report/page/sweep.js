// Draws the report of a sweep. Its first axis runs across each chart, its second gives the curves, and any more are chosen.

/** Returns the number of a point, from its place on each axis. */
const pointAt = (axes, place) => axes.reduce((point, { values }, i) => point * values.length + place[i], 0);

function describePoint(axes, point) {
  return axes
    .map(({ key, labels }, i) => {
      const later = axes.slice(i + 1).reduce((count, { values }) => count * values.length, 1);
      return `${words(key)} = ${labels[Math.floor(point / later) % labels.length]}`;
    })
    .join("; ");
}

function sweepVerdict({ axes, plain, samples, invalid, unsolved, limits, assembly, yield: ofPairs }) {
  const yields = assembly?.yield ?? ofPairs;
  const points = `${grouped(yields.length)} points`;
  if (plain)
    return verdictBox(
      limits.length ? `${yields.filter(Boolean).length} of ${points} pass` : points,
      paragraph("The study has no distribution, so each point is one cable."),
    );
  const [worst, best] = [-1, 1].map(sign =>
    yields.reduce((found, value, i) => (sign * value > sign * yields[found] ? i : found), 0),
  );
  return verdictBox(
    `${assembly ? "Assembly yield" : "Yield"} ${percent(yields[worst])} to ${percent(yields[best])}`,
    paragraph(
      `Over ${points} of up to ${grouped(samples)} simulated cables each${limits.length ? "" : ", and with no limit"}.`,
    ),
    paragraph("Best at ", bold(describePoint(axes, best)), "; worst at ", bold(describePoint(axes, worst)), "."),
    invalid
      ? paragraph(badIf(true, `Up to ${grouped(invalid)} of a point's cables cannot exist, and count as failed.`))
      : null,
    unsolved
      ? paragraph(
          bold(
            `Up to ${grouped(unsolved)} of a point's cables could not be solved, and count as passing only in the interval's upper end.`,
          ),
        )
      : null,
  );
}

function sweepChart(parent, axes, chosen, title, subtitle, name, unit, series) {
  const [across, second] = axes;
  const order = across.values.map((_, i) => i).sort((a, b) => across.values[a] - across.values[b]);
  const xs = order.map(i => across.values[i]);
  const x = axis(
    words(across.key),
    across.unit,
    xs,
    !across.has_words && isEvenInLogarithm(xs) ? { type: "logarithmic" } : {},
  );
  if (across.has_words) {
    x.text = value => across.labels[value] ?? "";
    x.options.ticks = { stepSize: 1, callback: x.text };
  }
  const y = axis(
    name,
    unit,
    series[0].values,
    unit === "share" && series[0].values.some(share => share > 0.99) ? { max: 100 } : {},
  );
  const line = (label, values, row, style) =>
    curve(
      label,
      x,
      xs,
      y,
      order.map(i => values[pointAt(axes, [i, row, ...chosen])]),
      { borderWidth: 2, pointRadius: xs.length < 40 ? 2.5 : 0, ...style },
    );
  if (!second)
    return curveChart(
      parent,
      title,
      subtitle,
      x,
      y,
      series.map(({ label, values, style }) => line(label, values, 0, { borderColor: BLUE, ...style })),
    );
  const count = Math.min(second.values.length, PALETTE.length);
  const rows = Array.from({ length: count }, (_, i) =>
    Math.round((i * (second.values.length - 1)) / Math.max(count - 1, 1)),
  );
  return curveChart(
    parent,
    title,
    `${subtitle}, by ${words(second.key)}`,
    x,
    y,
    rows.map((row, i) => line(second.labels[row], series[0].values, row, { borderColor: PALETTE[i] })),
  );
}

function heatMap(parent, sweep, chosen) {
  const { axes, assembly } = sweep;
  const { yield: yields, yield_low, yield_high } = assembly ?? sweep;
  const [across, second] = axes;
  const points = second.labels.map((_, row) =>
    across.labels.map((label, column) => pointAt(axes, [column, row, ...chosen])),
  );
  const map = table(
    [`${words(second.key)} ↓  ${words(across.key)} →`, ...across.labels],
    points.map((row, i) => [second.labels[i], ...row.map(point => percent(yields[point]))]),
  );
  // The colour follows the logarithm of the failures, as 99 % and 99.9 % are far apart.
  const nines = share => Math.min(-Math.log10(1 - share), 5);
  const [least, most] = [Math.min, Math.max].map(pick =>
    yields.reduce((found, share) => pick(found, nines(share)), nines(yields[0])),
  );
  map.classList.add("heat");
  map.querySelectorAll("tbody tr").forEach((line, row) =>
    points[row].forEach((point, column) => {
      const good = most > least ? (nines(yields[point]) - least) / (most - least) : 0.5;
      const cell = line.children[column + 1];
      Object.assign(cell.style, {
        background: `hsl(212, 65%, ${96 - 62 * good}%)`,
        color: good > 0.6 ? "white" : "inherit",
      });
      cell.title = `${describePoint(axes, point)}: 95 % interval ${percent(yield_low[point])} to ${percent(yield_high[point])}`;
    }),
  );
  const heading = `${assembly ? "Assembly yield" : "Yield"} over the grid`;
  parent.append(element("h2", "", heading), note("Darker is better. Hover for a point's interval."), map);
}

function sweepCharts(parent, sweep, chosen) {
  const { axes, plain, limits, metrics } = sweep;
  const grid = (heading, size) => {
    parent.append(element("h2", "", heading));
    return parent.appendChild(element("div", `charts ${size}`));
  };
  const made = [];
  const draw = (charts, ...rest) => made.push(sweepChart(charts, axes, chosen, ...rest));
  const withGaps = (values, isGap) => values.map(value => (isGap(value) ? NaN : value));
  const drawUnlessBalanced = (charts, title, subtitle, name, unit, values) => {
    if (values.every(Number.isNaN)) charts.append(paragraph(bold(`${title}: `), "balanced at every point."));
    else
      draw(charts, title, values.some(Number.isNaN) ? `${subtitle}, with no point where balanced` : subtitle, name, unit, [
        { label: title, values },
      ]);
  };
  if (limits.length && !plain && axes.length > 1) heatMap(parent, sweep, chosen);
  if (limits.length) {
    const charts = grid(plain ? "Margins" : "Yield", "");
    const edge = { borderWidth: 0, pointRadius: 0, borderColor: "rgba(31, 95, 168, 0.2)" };
    for (const [title, of] of plain
      ? []
      : [
          ["Whole assemblies", sweep.assembly],
          [sweep.assembly ? "Single pairs" : "All limits", sweep],
        ].filter(([, yields]) => yields)) {
      draw(charts, title, "yield", "yield", "share", [
        { label: "yield", values: of.yield },
        { label: "", values: of.yield_high, style: { ...edge, inLegend: false, hoverLabel: "at most" } },
        { label: "95 % interval", values: of.yield_low, style: { ...edge, fill: "-1", hoverLabel: "at least" } },
      ]);
    }
    for (const limit of limits) {
      const [what, unit] = plain ? ["margin", limit.unit] : ["yield", "share"];
      const values = plain ? withGaps(limit.worst_margin, margin => isBalanced(limit.metric, margin)) : limit.yield;
      drawUnlessBalanced(charts, limitWords(limit), plain ? "margin" : "this limit alone", what, unit, values);
    }
  }
  const charts = grid("Electrical properties", "small");
  for (const [name, { unit, is_curve, mean: values }] of Object.entries(metrics)) {
    const shown = withGaps(values, value => isBalanced(name, value));
    drawUnlessBalanced(
      charts,
      words(name),
      `${plain ? "" : "mean "}${is_curve ? "worst value" : "value"}`,
      "value",
      unit,
      shown,
    );
  }
  return made;
}

/** A long label, such as a whole table, would leave a chart no room. So its axis is numbered, and returned as a key. */
function numberLongLabels(swept) {
  const LONGEST = 24;
  if (swept.labels.every(label => label.length <= LONGEST)) return null;
  const rows = swept.labels.map((label, i) => [`no. ${i + 1}`, label]);
  swept.labels = rows.map(([number]) => number);
  return table(["", words(swept.key)], rows, [1]);
}

function sweepReport({ summary: sweep }) {
  for (const swept of sweep.axes) swept.labels = swept.labels.map(label => label.replace(/(?<=\d ?)u(m|in)$/, "µ$1"));
  firstPage(sweepVerdict(sweep), data);
  add(note("The first page shows the study as it was written. The charts below vary it."));
  add(...sweep.axes.map(numberLongLabels).filter(Boolean));
  const menus = sweep.axes.slice(2).map(({ key, labels }) => {
    const menu = element("select", "", ...labels.map(label => element("option", "", label)));
    add(paragraph(element("label", "", `${words(key)} `, menu)));
    return menu;
  });
  const view = add(element("div", ""));
  let charts = [];
  const draw = () => {
    for (const old of charts) old.destroy();
    view.replaceChildren();
    charts = sweepCharts(
      view,
      sweep,
      menus.map(menu => menu.selectedIndex),
    );
  };
  for (const menu of menus) menu.addEventListener("change", draw);
  draw();
}
