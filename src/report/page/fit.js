// What `fit` learnt from the reels follows the first page of the calibrated study's run, if there is one.

const level = amplitude => quantity(20 * Math.log10(Math.max(amplitude, 1e-15)), "dB");

/** Gives as many digits as the uncertainty warrants. */
function within(value, uncertainty, unit) {
  return quantity(
    value,
    unit,
    Math.min(Math.max(Math.ceil(Math.log10(Math.max(Math.abs(value) / uncertainty || 1, 1))) + 1, 2), 8),
  );
}

function processTable({ process, stated, more_reels, combinations }) {
  section(
    "Assumed and fitted tolerances",
    "The intervals are at 95 %. A ? marks what these reels do not determine, which rests mostly on what was assumed.",
  );
  add(
    table(
      ["property", "assumed mean", "fitted mean", "interval", "assumed σ", "fitted σ", "interval"],
      Object.entries({ ...process, ...stated }).map(([key, row]) => {
        const mean = value =>
          within(value, (row.mean_interval[1] - row.mean_interval[0]) / 2 + 1e-3 * row.assumed_std, row.unit);
        const spread = value => quantity(value, row.unit, 2);
        const interval = (ends, text) =>
          ends[0] < ends[1] || !row.assumed_std ? ends.map(text).join(" to ") : "as assumed";
        const marked = (text, determined) => (determined ? bold(text) : `${text} ?`);
        return [
          words(key),
          quantity(row.assumed_mean, row.unit, 5),
          marked(mean(row.mean), row.mean_determined),
          interval(row.mean_interval, mean),
          row.assumed_std ? spread(row.assumed_std) : "fixed",
          marked(spread(row.std), row.std_determined),
          interval(row.std_interval, spread),
        ];
      }),
    ),
  );
  for (const [key, { between_wires: tie, between_wires_interval: ends }] of Object.entries(process))
    if (ends)
      add(
        paragraph(
          `${words(key)}: the two wires are correlated by ${significant(tie, 4)} (${ends.map(end => significant(end, 4)).join(" to ")}).`,
        ),
      );
  if (more_reels)
    add(paragraph(`Some ${grouped(more_reels)} more reels would give the spreads that can be determined to 10 %.`));
  const inWords = sum => sum.replace(/[a-z]\w*\.[\w.]+/g, key => `(${words(key)})`);
  if (combinations.length)
    add(
      paragraph("A reel fixes these sums, but not their terms. Each property counts in its own standard deviations."),
      ...combinations.map(sum => note(inWords(sum))),
    );
}

/** Draws both distributions as normal ones, with a dot for each reel that determines the input. */
function distributionChart(parent, key, row, files) {
  const values = files
    .flatMap(({ inputs }) => row.inputs.map(input => inputs[input]))
    .filter(({ determined }) => determined)
    .map(({ value }) => value);
  const shapes = [
    ["assumed", row.assumed_mean, row.assumed_std, GREY],
    [row.std_determined ? "fitted" : "fitted, not determined", row.mean, row.std, BLUE],
  ];
  const x = axis(
    "value",
    row.unit,
    shapes.flatMap(([, mean, std]) => [mean - 3.5 * std, mean + 3.5 * std]),
  );
  const y = axis("relative density", "1", [1], { min: 0 });
  const scores = Array.from({ length: 57 }, (_, i) => i / 8 - 3.5);
  const narrowest = Math.min(row.assumed_std, row.std);
  const curves = shapes.map(([label, mean, std, borderColor]) =>
    curve(
      label,
      x,
      scores.map(z => mean + z * std),
      y,
      scores.map(z => (Math.exp((-z * z) / 2) * narrowest) / std),
      { borderColor },
    ),
  );
  values.sort((a, b) => a - b);
  if (values.length)
    curves.push(
      curve(
        "reels",
        x,
        values,
        y,
        values.map(() => 0.04),
        { borderColor: ORANGE, showLine: false, pointRadius: 2 },
      ),
    );
  curveChart(parent, words(key), "", x, y, curves, 220);
}

const hasLimits = ({ limits }) => (data.design?.specification ?? limits).length > 0;

function reelTable(summary) {
  const { files } = summary;
  section("Reels", "The residual is the RMS difference between the measured and the fitted complex S-parameters.");
  add(
    table(
      ["file", "explained", hasLimits(summary) ? "verdict" : "", "residual", "worst in", "there"],
      files.map(({ file, explained, verdict, residual, worst_residual: worst }) => [
        file,
        badIf(!explained, explained ? "yes" : "no"),
        hasLimits(summary) ? badIf(verdict === "fails", verdict) : "",
        ...(worst
          ? [
              level(residual),
              `${worst.parameter}, ${quantity(worst.from, "Hz", 3)} to ${quantity(worst.to, "Hz", 3)}`,
              level(worst.residual),
            ]
          : ["", "", ""]),
      ]),
      [1, 2],
    ),
  );
  for (const { file, explained, reason } of files)
    if (!explained) add(element("p", "warning", `${file} is left out: ${reason}.`));
}

function reelInputs({ files, process }) {
  const keys = Object.values(process).flatMap(({ inputs, unit }) => inputs.map(key => [key, unit]));
  section("Each reel's properties", "Each ± is one standard deviation. A ? marks a value that the reel does not determine.");
  add(
    table(
      ["file", ...keys.map(([key]) => words(key))],
      files
        .filter(({ explained }) => explained)
        .map(({ file, inputs }) => [
          file,
          ...keys.map(([key, unit]) => {
            const { value, std, determined } = inputs[key];
            return `${within(value, std, unit)} ± ${quantity(std, unit, 2)}${determined ? "" : " ?"}`;
          }),
        ]),
    ),
  );
}

function reelCharts(parameters, { file, explained, frequency, measured, fitted, residuals }) {
  add(element("h3", "", explained ? file : `${file}, which is not explained`));
  const charts = add(element("div", "charts small"));
  for (const [i, name] of parameters.entries()) {
    const x = frequencyAxis(frequency);
    const y = axis("magnitude", "dB", measured);
    const line = (label, values, style) =>
      curve(label, x, frequency, y, values.slice(i * frequency.length, (i + 1) * frequency.length), style);
    curveChart(
      charts,
      name,
      "",
      x,
      y,
      [
        line("fitted", fitted, { borderColor: BLUE, borderWidth: 1 }),
        line("measured", measured, { borderColor: ORANGE, borderWidth: 2.2 }),
        line("residual", residuals, { borderColor: GREY, borderWidth: 0.8 }),
      ],
      240,
    );
  }
}

function fitSections(summary, { parameters, reels: drawn }) {
  const { reels, files, process, yield_before } = summary;
  const ofReels =
    hasLimits(summary) && reels.judged
      ? ` Of these reels, ${reels.passed} of ${reels.judged} pass (95 % interval ${reels.share_interval.map(percent).join(" to ")}).`
      : "";
  addToVerdict(
    bold(`The model explains ${reels.explained} of ${reels.files} measured files.`),
    summary.yield === null ? ofReels : ` With the assumed tolerances the yield was ${percent(yield_before)}.${ofReels}`,
  );
  if (reels.explained) {
    processTable(summary);
    const charts = add(element("div", "charts small"));
    for (const [key, row] of Object.entries(process)) distributionChart(charts, key, row, files);
  }
  reelTable(summary);
  if (drawn.length) section("Measured and fitted curves", "These are the reels with the largest residuals.");
  for (const reel of drawn) reelCharts(parameters, reel);
  if (reels.explained) reelInputs(summary);
}

function noYieldReport({ summary, fit }) {
  firstPage(verdictBox("No yield", paragraph(`The model does not describe the plant: ${summary.reason}.`)), data);
  fitSections(summary, fit);
}
