// The appendix is for whoever has the program, and wants to repeat or check the work.

function surrogateNote(summary) {
  if (summary.surrogate?.used) {
    const { solves, checked, error, screens } = summary.surrogate;
    const screening = screens ? "; each cable that it could misjudge was solved directly" : "";
    return `fitted to ${grouped(solves)} field solves; at most ${error.toFixed(3)} dB off on ${checked} other cables${screening}`;
  }
  const error = summary.surrogate_error;
  return error ? `at most ${error.toFixed(3)} dB off on the cables that it was checked on` : "none";
}

function tablesRead(tables) {
  add(element("h3", "", "Tables that were read"));
  for (const { key, file, column, unit, count, min, max, left_out } of tables) {
    add(
      paragraph(
        bold(`${key}: `),
        `${grouped(count)} values from ${file}, column ${column}, from ${quantity(min, unit, 6)} to ${quantity(max, unit, 6)}.`,
      ),
      ...left_out.map(({ lines, count: omitted, reason }) =>
        note(`Left out ${omitted === 1 ? "line" : "lines"} ${lines}: ${reason}.`),
      ),
    );
  }
}

function worstCables({ name, unit, is_margin, cables }, result) {
  const metric = is_margin ? data.summary.limits.find(limit => limit.name === name).metric : name;
  if (isBalanced(metric, cables[0].value)) return;
  const command = sample =>
    result ? `twinyield solve ${result} --sample ${sample}` : `result.study.solve(sample=${sample})`;
  add(
    element("h3", "", "The worst cables"),
    note(`They are ranked by ${outputWords(name)}. Each command solves that cable again.`),
    table(
      ["cable", is_margin ? "margin" : "worst value", is_margin ? "at" : "", "command"],
      cables.map(({ sample, value, frequency, time }) => [
        String(sample),
        (is_margin ? marginValue : metricValue)(metric, value, unit),
        placeOf(frequency, time),
        element("code", "", command(sample)),
      ]),
      [3],
    ),
  );
}

function appendix({ summary, run, result, version, commit, instruction_set, seed, study }) {
  const { tables, warnings } = summary;
  add(element("h2", "appendix", "Appendix"));
  if (warnings.length) add(element("h3", "", "Warnings"), ...warnings.map(warning => element("p", "warning", warning)));
  if (run?.worst) worstCables(run.worst, result);
  if (tables.length) tablesRead(tables);
  add(
    element("h3", "", "Provenance"),
    note("Every number here is computed from a model of the cable, but for curves that are labelled as measured."),
  );
  for (const [name, value] of [
    ["Result", result ?? "in memory"],
    ["Program", `twinyield ${version}, commit ${commit}, on ${instruction_set}`],
    ["Seed", seed],
    ["Surrogate of the field solver", surrogateNote(summary)],
  ])
    add(paragraph(bold(`${name}: `), value));
  add(element("pre", "", study));
}
