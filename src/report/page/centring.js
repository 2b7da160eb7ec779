// The moves of `centre` stand under the verdict of the run that confirmed them.

function centringTable({ yield_before, centring: rows }) {
  section("The centred design", `The yield was ${percent(yield_before)} before. The rest of this page is of the new design, on cables that the search never saw.`);
  add(table(["input", "before", "after", "range"], rows.map(({ input, unit, before, after, range: [low, high] }) => [
    input, quantity(before, unit, 6), bold(quantity(after, unit, 6)), `${quantity(low, unit, 6)} to ${quantity(high, unit, 6)}`])));
  section("Limits");
}
