// An allocation's table follows the first page of the run that confirmed it.

function toleranceTable({ target, yield_of, cpk, yield_before, allocation: rows }) {
  const held = { fixed: "fixed", floor: "at its floor", widest: "as wide as it can be", "": "" };
  const asDrawn = ({ mean, tolerance, low, high }, { unit, bounded }) =>
    bounded
      ? `${quantity(low, unit)} to ${quantity(high, unit)}`
      : `${quantity(mean, unit, 5)} ± ${quantity(tolerance, unit, 3)}`;
  addToVerdict(
    bold(`These tolerances are proposed, for a target of ${significant(100 * target, 10)} %.`),
    ` With the ones before and all else alike, the yield is ${percent(yield_before)}.`,
  );
  section(
    `Tolerances for ${yield_of === "assembly" ? "an assembly" : "a"} yield of ${significant(100 * target, 10)} %`,
    `The yield was ${percent(yield_before)} before. Each ± is at Cpk ${cpk}. The rest of this report is of the new tolerances, on cables that the search never saw.`,
  );
  add(
    table(
      ["property", "before", "after", "factor", "σ before", "σ after", ""],
      rows.map(row => [
        words(row.input),
        asDrawn(row.before, row),
        bold(asDrawn(row.after, row)),
        badIf(row.factor < 1, significant(row.factor, 3)),
        quantity(row.before.std, row.unit, 3),
        quantity(row.after.std, row.unit, 3),
        held[row.held] ?? "",
      ]),
      [6],
    ),
  );
}
