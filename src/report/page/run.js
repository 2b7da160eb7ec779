// Lays out the report of a run.

function yieldParagraph(
  { yield: value, yield_interval: [low, high], failures_ppm, failures_ppm_interval: [fewest, most], passed },
  all,
) {
  const ppm = count => (count < 100 ? significant(count, 3) : grouped(Math.round(count)));
  const failures =
    value <= 0.999 || data.fit
      ? ""
      : value === 1
        ? ` None fails, which shows fewer than ${ppm(most)} ppm.`
        : ` ${ppm(failures_ppm)} ppm fail (${ppm(fewest)} to ${ppm(most)} ppm).`;
  return paragraph(`95 % interval ${percent(low)} to ${percent(high)}: ${grouped(passed)} of ${all} pass.${failures}`);
}

function runVerdict(run) {
  const { assembly } = run;
  const costliest = run.limits.find(limit => limit.name === run.costliest_limit);
  let cause = paragraph("The study sets no limit.");
  if (costliest && costliest.worst_margin < 0) {
    const place = placeOf(costliest.tightest_frequency, costliest.tightest_time);
    cause = paragraph(
      "The limit that costs most is ",
      bold(limitWords(costliest)),
      ". Alone, it passes ",
      assembly ? `${percent(costliest.assembly_yield)} of the assemblies` : percent(costliest.yield),
      place ? `, and it is most often tightest at ${place}.` : ".",
    );
  } else if (costliest) {
    cause = isBalanced(costliest.metric, costliest.worst_margin)
      ? paragraph("No cable fails a limit. With these tolerances the pair is always balanced, and converts nothing.")
      : paragraph(
          "No cable fails a limit. The closest is ",
          bold(limitWords(costliest)),
          `, with ${quantity(costliest.worst_margin, costliest.unit)} to spare.`,
        );
  }
  return verdictBox(
    `${assembly ? "Assembly yield" : "Yield"} ${percent((assembly ?? run).yield)}`,
    assembly
      ? yieldParagraph(assembly, `${grouped(assembly.assemblies)} simulated assemblies of ${assembly.pairs} pairs`)
      : null,
    assembly ? paragraph(bold(`Pair yield ${percent(run.yield)}`)) : null,
    yieldParagraph(run, `${grouped(run.samples)} simulated ${assembly ? "pairs" : "cables"}`),
    run.readings
      ? note(`The interval allows for how little ${grouped(run.readings)} gauge readings show of the process.`)
      : null,
    cause,
    ...run.impossible.map(({ count, reason }) =>
      paragraph(badIf(true, `${grouped(count)} cannot exist, and count as failed: `), `${reason}.`),
    ),
    ...run.unsolved_by_cause.map(({ count, reason }) =>
      paragraph(
        bold(`${grouped(count)} could not be solved, and count as passing only in the interval's upper end: `),
        `${reason}.`,
      ),
    ),
  );
}

function measuredTable(measured, limits) {
  const passed = measured.filter(({ verdict }) => verdict.startsWith("passes")).length;
  section(
    "Measured cables",
    `${limits.length ? `${passed} of ${measured.length} pass. ` : ""}Each has its colour in the charts below.`,
  );
  const named = (name, file) => {
    const swatch = element("span", "", "■ ");
    swatch.style.color = measuredColour(file);
    return element("span", "", swatch, name);
  };
  add(
    table(
      ["file", limits.length ? "verdict" : "", ...limits.map(limit => `margin: ${limitWords(limit)}`)],
      measured.map(({ name, verdict, margins }, file) => [
        named(name, file),
        limits.length ? badIf(verdict === "fails", verdict) : "",
        ...margins.map((margin, i) =>
          margin === null ? "not judged" : marginValue(limits[i].metric, margin, limits[i].unit),
        ),
      ]),
      [1],
    ),
  );
}

function limitTable(limits) {
  section(
    "Yield by requirement",
    data.fit
      ? "Each row counts one limit alone."
      : "Each row counts one limit alone. The interval is that of the sampling, and of a gauge's few readings. It leaves out any error in the stated tolerances.",
  );
  add(
    table(
      ["requirement", "pass", "95 % interval", "most often tightest at"],
      limits.map(limit => [
        limitWords(limit),
        percent(limit.yield),
        limit.yield_interval.map(percent).join(" to "),
        isBalanced(limit.metric, limit.worst_margin) ? "" : placeOf(limit.tightest_frequency, limit.tightest_time),
      ]),
    ),
  );
}

function metricTable(metrics) {
  section(
    "Electrical properties",
    "These are over all the cables, and decibels are losses. For a property that changes with frequency or time, each cable counts with its worst value, which for a TDR is the one furthest from the ports' impedance." +
      (data.design
        ? ` Any other impedance, delay or skew that is not by TDT is at ${quantity(data.design.scalar_frequency, "Hz")} alone.`
        : ""),
  );
  add(
    table(
      ["property", "nominal", "mean", "σ", "least", "greatest"],
      Object.entries(metrics).map(([name, { unit, nominal, mean, std, min, max }]) => {
        const text = value => metricValue(name, value, unit);
        return [
          words(name),
          text(nominal),
          text(mean),
          isBalanced(name, min) ? "" : quantity(std, unit),
          text(min),
          text(max),
        ];
      }),
    ),
  );
}

function runReport({ summary, run, fit }) {
  firstPage(runVerdict(summary), data);
  if (summary.allocation) toleranceTable(summary);
  if (summary.centring) centringTable(summary);
  if (fit) fitSections(summary, fit);
  if (run.measured.length) measuredTable(run.measured, summary.limits);
  if (run.bands.metrics.length) {
    section(
      "Over frequency",
      "For conversion and return loss, higher is better. Each band holds its share of the cables at each frequency.",
    );
    bandCharts(() => frequencyAxis(run.bands.frequency), run.bands.frequency, run.bands.metrics);
  }
  if (run.traces.metrics.length) {
    const { time, metrics } = run.traces;
    section(
      "Over time",
      `The impedance that a TDR shows with a rise time of ${quantity(run.rise_time, "s")}. The time is that of the way there and back, and the trace climbs with the wires' resistance until the far end.`,
    );
    bandCharts(() => timeAxis(time), time, metrics);
  }
  if (summary.limits.length) limitTable(summary.limits);
  histograms(run.histograms, summary.limits);
  if (run.causes.some(output => output.causes.length)) {
    section(
      "What matters most",
      "Each dot is one cable, and a red one fails. Conversion follows the difference between the wires, so that is tried beside each property. Each share is what one cause explains alone, which is little where causes act together.",
    );
    const charts = add(element("div", "charts small"));
    for (const output of run.causes) for (const cause of output.causes) causeChart(charts, output, cause);
  }
  metricTable(summary.metrics);
}
