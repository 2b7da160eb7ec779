// Draws the report of a run.

/** Says where a margin lies. A TDT's belongs to no frequency. */
const placeOf = (frequency, time) => (time !== undefined ? quantity(time, "s") : frequency ? quantity(frequency, "Hz") : "");

function yieldParagraph({ yield: value, yield_interval: [low, high], failures_ppm, failures_ppm_interval: [fewest, most], passed }, all) {
  const ppm = count => (count < 100 ? significant(count, 3) : grouped(Math.round(count)));
  const failures = value <= 0.999 ? ""
    : value === 1 ? ` None fails, which shows fewer than ${ppm(most)} ppm.` : ` ${ppm(failures_ppm)} ppm fail (${ppm(fewest)} to ${ppm(most)} ppm).`;
  return paragraph(`95 % interval ${percent(low)} to ${percent(high)}: ${grouped(passed)} of ${all} pass.${failures}`);
}

function runVerdict(run) {
  const { assembly } = run;
  const costliest = run.limits.find(limit => limit.name === run.costliest_limit);
  let cause = paragraph("The study sets no limit.");
  if (costliest && costliest.worst_margin < 0) {
    const place = placeOf(costliest.tightest_frequency, costliest.tightest_time);
    cause = paragraph("The limit that costs most is ", bold(costliest.name), `, on ${costliest.metric}. Alone, it passes `,
      assembly ? `${percent(costliest.assembly_yield)} of the assemblies` : percent(costliest.yield), place ? `, and it is most often tightest at ${place}.` : ".");
  } else if (costliest) {
    cause = paragraph("No cable fails a limit. The closest is ", bold(costliest.name), `, with ${quantity(costliest.worst_margin, costliest.unit)} to spare.`);
  }
  return verdict(`${assembly ? "Assembly yield" : "Yield"} ${percent((assembly ?? run).yield)}`,
    assembly ? yieldParagraph(assembly, `${grouped(assembly.assemblies)} simulated assemblies of ${assembly.pairs} pairs`) : null,
    assembly ? paragraph(bold(`Pair yield ${percent(run.yield)}`)) : null,
    yieldParagraph(run, `${grouped(run.samples)} simulated ${assembly ? "pairs" : "cables"}`), cause,
    ...run.impossible.map(({ count, reason }) => paragraph(badIf(true, `${grouped(count)} cannot exist, and count as failed: `), `${reason}.`)),
    ...run.unsolved_by_cause.map(({ count, reason }) => paragraph(bold(`${grouped(count)} could not be solved, and count as passing only in the interval's upper end: `), `${reason}.`)));
}

/** Steps of the golden angle give every file a hue of its own, and neighbours unlike ones. */
const measuredColour = file => (file === 0 ? "#111" : `hsl(${(137.508 * file) % 360}, 70%, ${28 + 9 * (file % 3)}%)`);

function measuredTable(measured, limits) {
  const passed = measured.filter(({ verdict }) => verdict.startsWith("passes")).length;
  section("Measured cables", `${limits.length ? `${passed} of ${measured.length} fail no limit. ` : ""}Each has its colour in the charts below.`);
  const named = (name, file) => {
    const swatch = element("span", "", "■ ");
    swatch.style.color = measuredColour(file);
    return element("span", "", swatch, name);
  };
  add(table(["file", limits.length ? "verdict" : "", ...limits.map(({ name }) => `${name} margin`)], measured.map(({ name, verdict, margins }, file) => [
    named(name, file), limits.length ? badIf(verdict === "fails", verdict) : "",
    ...margins.map((margin, i) => (margin === null ? "not judged" : badIf(margin < 0, quantity(margin, limits[i].unit))))]), [1]));
}

function limitTable({ limits, assembly }) {
  const ifAssembly = cell => (assembly ? [cell] : []);
  return table(["limit", "metric", "yield", "95 % interval", ...ifAssembly("of assemblies"), "most often tightest at", "worst margin"],
    limits.map(({ name, metric, unit, yield: value, yield_interval: [low, high], assembly_yield = 0, tightest_frequency, tightest_time, worst_margin }) => [
      name, metric, percent(value), `${percent(low)} to ${percent(high)}`, ...ifAssembly(percent(assembly_yield)),
      placeOf(tightest_frequency, tightest_time), badIf(worst_margin < 0, quantity(worst_margin, unit))]), [1]);
}

function bandChart(parent, x, points, metric) {
  const y = axis(metric.is_loss ? "loss" : { dB: "deviation", s: "skew", ohm: "impedance" }[metric.unit], metric.unit, metric.worst);
  const share = probability => significant(100 * probability);
  const curves = [curve(metric.centre_is, x, points, y, metric.centre, { borderColor: BLUE, order: 1 })];
  for (const [depth, { from, to, low, high }] of metric.bands.entries()) {
    const style = { borderWidth: 0, borderColor: "rgba(31, 95, 168, 0.15)", swatch: `rgba(31, 95, 168, ${1 - 0.85 ** (depth + 1)})`, order: 3 };
    curves.push(curve("", x, points, y, high, { ...style, inLegend: false, hoverLabel: `${share(to)} %` }),
      curve(`${share(from)} to ${share(to)} %`, x, points, y, low, { ...style, fill: "-1", hoverLabel: `${share(from)} %` }));
  }
  curves.push(curve(`worst cable, ${metric.worst_sample}`, x, points, y, metric.worst, { borderColor: ORANGE, borderWidth: 1, order: 2 }));
  for (const mask of metric.masks) curves.push(curve(`limit ${mask.name}`, x, mask.x, y, mask.values, { borderColor: RED, borderWidth: 2, borderDash: [6, 3] }));
  for (const { name, file, metric: measuredMetric, x: places, values } of metric.measured) {
    const differs = metric.measured.some(other => other.file === file && other.metric !== measuredMetric);
    curves.push(curve(`measured${differs ? ` ${measuredMetric}` : ""}: ${name}`, x, places, y, values, {
      borderColor: measuredColour(file), borderWidth: metric.measured.length > 8 ? 0.7 : 1.3, order: metric.measured.length > 8 ? 2 : 0,
      borderDash: measuredMetric === metric.names[0] ? [] : [3, 2], inLegend: metric.measured.length <= 8 }));
  }

  // The deep nulls of the best cables would squeeze what matters into a corner.
  const typical = [...metric.centre].sort((a, b) => a - b)[Math.floor(0.95 * (points.length - 1))];
  const ceiling = 10 * Math.ceil(Math.max(typical + 20, ...metric.masks.flatMap(mask => mask.values)) / 10);
  if (metric.is_loss && curves.some(({ data }) => data.some(point => point.y > ceiling))) y.options.max = ceiling;
  const dashed = metric.measured.find(cable => cable.metric !== metric.names[0]);
  curveChart(parent, metric.names.join(" = "), dashed ? `${metric.meaning}; a measured ${dashed.metric} is dashed` : metric.meaning, x, y, curves);
}

/** The metrics that have a limit come first. Each chart needs an axis of its own. */
function bandCharts(makeAxis, points, metrics) {
  const charts = add(element("div", "charts"));
  for (const metric of [...metrics].sort((a, b) => Boolean(b.masks.length) - Boolean(a.masks.length))) bandChart(charts, makeAxis(), points, metric);
}

function histogram(parent, title, subtitle, name, { unit, start, width, counts }, bounds, fails) {
  const end = start + width * counts.length;
  // A limit far from every cable is left out, so that the shape still shows.
  const near = bounds.filter(bound => bound > start - 2 * (end - start) && bound < end + 2 * (end - start));
  const x = axis(name, unit, [start, end], { offset: false, grid: { offset: false, color: "#eceff3" } });
  Object.assign(x.options, { min: x.scaled(Math.min(start, ...near) - width), max: x.scaled(Math.max(end, ...near) + width) });
  const bars = counts.map((count, i) => ({ middle: start + (i + 0.5) * width, count })).filter(bar => bar.count > 0);
  const data = bars.map(({ middle, count }) => ({ x: x.scaled(middle), y: count }));
  const backgroundColor = bars.map(({ middle }) => (fails(middle) ? RED : BLUE));
  chart(parent, title, subtitle, 220, {
    type: "bar",
    data: { datasets: [{ data, backgroundColor, barPercentage: 0.9, categoryPercentage: 1, minBarLength: 2, maxBarThickness: 40 }] },
    options: {
      scales: { x: x.options, y: { title: { display: true, text: "cables" }, grid: { color: "#eceff3" }, ticks: { precision: 0 } } },
      parsing: false,
      interaction: { mode: "nearest", axis: "x", intersect: false },
      plugins: {
        legend: { display: false },
        tooltip: { callbacks: { title: ([{ parsed }]) => [-0.5, 0.5].map(side => x.text(parsed.x + side * x.scaled(width))).join(" to "), label: ({ parsed }) => `${grouped(parsed.y)} cables` } },
      },
    },
    plugins: [marksAt(near.map(x.scaled))],
  });
}

function histograms({ margins, scalars }) {
  section("Margins and capability", "A margin is a cable's least distance to a limit, negative where it fails. Cpk takes the spread as normal; with no limit, it says what limits would give 1.33.");
  const charts = add(element("div", "charts small"));
  for (const margin of margins) histogram(charts, margin.name, "margin", "margin", margin, [0], at => at < 0);
  for (const scalar of scalars) {
    const { name, unit, mean, std, min, max, cpk } = scalar;
    const capability = cpk === undefined ? `Cpk 1.33 at ± ${quantity(3 * 1.33 * std, unit, 3)}` : `Cpk ${withMinus(cpk.toFixed(2))}`;
    histogram(charts, name, `mean ${quantity(mean, unit)}, σ ${quantity(std, unit, 3)}, ${capability}`, name, scalar,
      [min, max].filter(bound => bound !== undefined), at => at < min || at > max);
  }
}

function causeChart(parent, { name, unit, quantity: shown, samples, values, fails }, cause) {
  const x = axis(cause.name, cause.unit, cause.values);
  const y = axis(shown, unit, values);
  const data = values.map((value, i) => ({ x: x.scaled(cause.values[i]), y: y.scaled(value) }));
  const backgroundColor = fails.map(failed => (failed ? "rgba(192, 57, 43, 0.7)" : "rgba(31, 95, 168, 0.4)"));
  chart(parent, name, `this explains ${(100 * cause.share).toFixed(0)} % of its variance`, 240, {
    type: "scatter",
    data: { datasets: [{ data, backgroundColor, borderWidth: 0, pointRadius: 1.8, pointHitRadius: 3 }] },
    options: {
      scales: { x: x.options, y: y.options },
      plugins: { legend: { display: false }, tooltip: { callbacks: { label: ({ dataIndex, parsed }) => `cable ${samples[dataIndex]}: ${x.text(parsed.x)}, ${y.text(parsed.y)}` } } },
    },
  });
}

function worstCables({ name, unit, is_margin, cables }, result) {
  section("The worst cables", `By ${is_margin ? "their margin to" : "their worst"} ${name}. Each command solves that cable again; add -o FILE.s4p for its S-parameters.`);
  add(table(["cable", is_margin ? "margin" : `worst ${name}`, is_margin ? "at" : "", "command"],
    cables.map(({ sample, value, frequency, time }) => [String(sample), badIf(is_margin && value < 0, quantity(value, unit)),
      placeOf(frequency, time), element("code", "", `twinyield solve ${result} --sample ${sample}`)]), [3]));
}

function runReport({ summary, run, result, fit }) {
  add(element("div", "opening", runVerdict(summary), crossSection(run.outline)));
  if (summary.allocation) toleranceTable(summary);
  if (summary.centring) centringTable(summary);
  if (fit) fitSections(summary, fit);
  if (summary.limits.length) add(limitTable(summary));
  if (run.measured.length) measuredTable(run.measured, summary.limits);
  if (run.bands.metrics.length) {
    section("Over frequency", "Losses are positive decibels: for conversion and return loss, higher is better. The bands hold these shares of the cables at each frequency.");
    bandCharts(() => frequencyAxis(run.bands.frequency), run.bands.frequency, run.bands.metrics);
  }
  if (run.traces.metrics.length) {
    const { time, metrics } = run.traces;
    section("Over time", `The impedance that a TDR shows with a rise time of ${quantity(run.rise_time, "s")}. The time is that of the way there and back, and the trace climbs with the wires' resistance until the far end.`);
    bandCharts(() => timeAxis(time), time, metrics);
  }
  histograms(run.histograms);
  if (run.causes.some(output => output.causes.length)) {
    section("What matters most", "Each dot is one of the first cables, and a red one fails. Conversion follows the difference between the wires, so that is tried beside each input.");
    const charts = add(element("div", "charts small"));
    for (const output of run.causes) for (const cause of output.causes) causeChart(charts, output, cause);
  }
  if (run.worst) worstCables(run.worst, result);
  section("Metrics", "Over the cables that were solved. For a curve, of each cable's worst value.");
  add(table(["metric", "nominal", "mean", "std", "min", "max"],
    Object.entries(summary.metrics).map(([name, { is_curve, unit, nominal, mean, std, min, max }]) =>
      [is_curve ? `worst ${name}` : name, ...[nominal, mean, std, min, max].map(value => quantity(value, unit))])));
  if (!run.inputs.length) return;
  section("Inputs", "Those that vary, as they were drawn. The study below has the rest.");
  add(table(["input", "meaning", "mean", "std", "min", "max"], run.inputs.map(({ key, meaning, unit, mean, std, min, max }) =>
    [key, meaning, quantity(Math.abs(mean) < std / 1000 ? 0 : mean, unit), quantity(std, unit, 3), quantity(min, unit), quantity(max, unit)]), [1]));
}
