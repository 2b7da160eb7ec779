// The moves of `centre` follow the first page of the run that confirmed them.

function centringTable({ yield_before, centring: rows }) {
  addToVerdict(bold("This design is proposed."), ` With the one that was given, the yield is ${percent(yield_before)}.`);
  section(
    "The centred design",
    `The yield was ${percent(yield_before)} before. The rest of this report is of the new design, on cables that the search never saw.`,
  );
  add(
    table(
      ["property", "before", "after", "range"],
      rows.map(({ input, unit, before, after, range: [low, high] }) => [
        words(input),
        quantity(before, unit, 6),
        bold(quantity(after, unit, 6)),
        `${quantity(low, unit, 6)} to ${quantity(high, unit, 6)}`,
      ]),
    ),
  );
}
