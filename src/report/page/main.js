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
  section("Tables that were read");
  for (const { key, file, column, unit, count, min, max, left_out } of tables) {
    add(paragraph(bold(`${key}: `), `${grouped(count)} values from ${file}, column ${column}, from ${quantity(min, unit, 6)} to ${quantity(max, unit, 6)}.`),
      ...left_out.map(({ lines, count: omitted, reason }) => note(`Left out ${omitted === 1 ? "line" : "lines"} ${lines}: ${reason}.`)));
  }
}

function closing(data) {
  const { tables, warnings } = data.summary;
  if (tables.length) tablesRead(tables);
  section("Warnings", warnings.length ? "" : "None.");
  add(...warnings.map(warning => element("p", "warning", warning)));
  if (warnings.length) {
    const count = warnings.length === 1 ? "is a warning" : `are ${warnings.length} warnings`;
    document.querySelector(".verdict").append(paragraph(bold(`There ${count}, near the end of this page.`)));
  }
  section("Provenance", "Every number here is computed from a model of the cable, but for curves that are labelled as measured.");
  for (const [name, value] of [["Result", data.result], ["Program", `twinyield ${data.version}, commit ${data.commit}, on ${data.instruction_set}`],
    ["Seed", data.seed], ["Surrogate of the field solver", surrogateNote(data.summary)]]) add(paragraph(bold(`${name}: `), value));
  add(element("pre", "", data.study));
}

const data = JSON.parse(document.getElementById("data").textContent);
(data.run ? runReport : data.kind === "sweep" ? sweepReport : sensitivityReport)(data);
closing(data);
