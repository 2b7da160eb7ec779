// The first page stands alone: the verdict, the specification, the cable, its tolerances, and what the model leaves out.

function segmentWords({ unit, position_unit }, { points, formula, is_logarithmic, for_length, is_to_far_end }, side) {
  const MAX_CORNERS = 6;
  const place = ([position]) => quantity(position, position_unit);
  const value = point => quantity(point[1], unit);
  const [first, last] = [points[0], points.at(-1)];
  const isFlat = first[0] === last[0] || (!formula && points.every(point => value(point) === value(first)));
  const band =
    first[0] !== last[0]
      ? ` from ${place(first)} to ${is_to_far_end ? "the far end" : place(last)}`
      : first[0]
        ? ` at ${place(first)}`
        : "";
  const extremes = [Math.min, Math.max].map(pick =>
    quantity(
      points.reduce((found, point) => pick(found, point[1]), first[1]),
      unit,
    ),
  );
  const bound = isFlat
    ? value(first) + band
    : points.length > MAX_CORNERS
      ? `a line of ${points.length} corners${band}, between ${extremes.join(" and ")}`
      : points.map(point => `${value(point)} at ${place(point)}`).join(", to ");
  const perLength = isFlat ? `${quantity(first[1] / for_length, unit)}/m` : "in step with the length";
  const remarks = [formula, is_logarithmic && !isFlat ? "straight over log f" : "", for_length ? perLength : ""].filter(
    Boolean,
  );
  return element("div", "", `${side}${bound} `, remarks.length ? faint(`(${remarks.join("; ")})`) : null);
}

/** A limit on an S-parameter is judged as one on a loss. This turns a piece of it back to how it was written. */
const withAnalyzersSign = segment => ({
  ...segment,
  is_upper: !segment.is_upper,
  points: segment.points.map(([position, value]) => [position, -value]),
  formula: segment.formula.replace(/^-\((.*)\)(?=, f in)/, "$1"),
});

/** A bound on a magnitude is judged as two that mirror each other, and is shown as one. */
function limitLines(limit) {
  const segments = (limit.segments ?? []).map(segment => (limit.s_parameter ? withAnalyzersSign(segment) : segment));
  const [upper, lower] = [true, false].map(side => segments.filter(({ is_upper }) => is_upper === side));
  const outline = (list, sign) =>
    JSON.stringify(list.map(({ points }) => points.map(([position, value]) => [position, sign * value])));
  if (outline(upper, 1) === outline(lower, -1)) return upper.map(segment => segmentWords(limit, segment, "within ±"));
  const subject = limit.is_loss && !limit.s_parameter ? "loss " : "";
  return segments.map(segment => segmentWords(limit, segment, subject + (segment.is_upper ? "≤ " : "≥ ")));
}

/** `outcomes` has each limit's yield and worst margin, if the result is that of a run. */
function specificationTable(specification, outcomes, assembly) {
  const headings = [
    "requirement",
    "limit",
    ...(outcomes ? [assembly ? "pairs pass" : "pass", ...(assembly ? ["assemblies"] : []), "worst margin"] : []),
  ];
  return table(
    headings,
    specification.map((limit, i) => {
      const where = [limit.at_both_ends ? "at both ends" : "", limit.is_of_bare_cable ? "without the fixtures" : ""];
      const remarks = [limitTag(limit), ...where].filter(Boolean).join(", ");
      const row = [
        element("div", "", words(limit.metric), " ", faint(remarks && `[${remarks}]`)),
        element("div", "", ...limitLines(limit)),
      ];
      if (!outcomes) return row;
      const { yield: share, assembly_yield, worst_margin, metric, unit } = outcomes[i];
      return [
        ...row,
        badIf(share < 1, percent(share)),
        ...(assembly ? [percent(assembly_yield)] : []),
        marginValue(metric, worst_margin, unit),
      ];
    }),
    [1],
  );
}

function spreadWords({ distribution, unit, mean, before_cut, std, low, high, cpk, readings, scale = 1 }) {
  const [size, end] = [value => quantity(value, unit, 3), value => quantity(value, unit)];
  if (!distribution) return "fixed";
  if (distribution === "uniform" || distribution === "triangular") return `${distribution}, ${end(low)} to ${end(high)}`;
  if (distribution === "trace") return `a gauge's trace along the cable adds ${size(low)} to ${size(high)}`;
  if (distribution === "measured")
    return `σ ${size(std)}, from ${grouped(readings)} gauge readings${scale === 1 ? "" : `, with their spread times ${significant(scale, 3)}`}`;
  if (distribution === "rayleigh") return `Rayleigh, from two components of σ ${size(std)}`;
  if (distribution !== "normal") return `${distribution}, σ ${size(std)}`;
  const cuts = [low === undefined ? "" : `at least ${end(low)}`, high === undefined ? "" : `at most ${end(high)}`];
  const middle = Math.abs(mean - before_cut) > std / 100 ? ` about ${end(before_cut)}` : "";
  return [(cpk ? `± ${size(3 * cpk * std)} at Cpk ${cpk}` : `normal, σ ${size(std)}`) + middle, ...cuts]
    .filter(Boolean)
    .join(", ");
}

function toleranceRow(row) {
  if (row.correlated)
    return [
      words(row.correlated[0]),
      "",
      `correlated ${significant(row.coefficient, 3)} with ${words(row.correlated[1]).toLowerCase()}`,
    ];
  const ties = row.between_wires ? [`${significant(row.between_wires, 3)} between wires`] : [];
  if (row.between_pairs) ties.push(`${significant(row.between_pairs, 3)} between pairs`);
  return [
    element("div", "", words(row.key), " ", faint(row.is_of_each_wire ? "each wire" : "")),
    quantity(row.mean, row.unit),
    element("div", "", spreadWords(row), " ", faint(ties.length ? `correlated ${ties.join(", ")}` : "")),
  ];
}

function modelLimits({ is_coax, has_roughness, has_fixtures, varies_along, has_closed_forms }) {
  const leftOut = [
    "stranding",
    "twist",
    "braid or spiral wrap",
    has_roughness ? "" : "the metal's roughness",
    has_fixtures ? "" : "connectors",
    varies_along ? "" : "changes along the length",
  ].filter(Boolean);
  return (
    `These figures are computed, not measured, and are only as good as the tolerances above: the model solves the cross-section of one straight ${is_coax ? "line" : "pair"} ` +
    `${has_closed_forms ? "by approximate closed forms" : "with a field solver"}, and leaves out ${leftOut.join(", ")}, crosstalk and waveguide modes.`
  );
}

/** Finds the largest type in which the page fits on one sheet, of either A4 or US Letter. */
function fitToSheet(page) {
  const [width, height, smallest] = [700, 940, 6.5];
  let size = 11;
  page.classList.add("as-printed");
  page.style.width = `${width}px`;
  for (; size > smallest; size -= 0.25) {
    page.style.setProperty("--printed-size", `${size}px`);
    if (page.offsetHeight <= height) break;
  }
  page.classList.remove("as-printed");
  page.style.width = "";
}

/** A change is given as "key = value". The page's own tables show one that is a table or a list. */
function changeWords(change) {
  const [, key, value] = /^(.*?) = (.*)$/.exec(change) ?? [];
  if (!key || /^(title|sweep|cent(re|er))\b/.test(key)) return "";
  const what = words(key) === key ? key.replace(/[._]/g, " ") : words(key);
  return /^[[{]/.test(value) ? what : `${what} to ${value.replace(/^"(.*)"$/, "$1")}`;
}

/** Returns a warning's cause in the trade's words. The appendix has all of it, with the advice. */
const warningWords = warning =>
  warning
    .split("; ")[0]
    .replace(/\blimit\.([\w-]+)(\.m(in|ax))?/g, (_, name) => `the limit on ${outputWords(name)}`)
    .replace(/\b(wire\d?|shield|cable|drain|extrusion|along)\.[\w.]*\w/g, key => words(key).toLowerCase());

function remarksOnVerdict(design, warnings) {
  const all = [design?.notice, ...warnings.map(warningWords)]
    .filter(Boolean)
    .map(warning => element("p", "warning", bold("Warning: "), warning));
  const changes = (design?.changes ?? []).map(changeWords).filter(Boolean);
  if (changes.length) all.push(paragraph(bold("Changed from the study file: "), `${changes.join("; ")}.`));
  return all;
}

function firstPage(opening, { design, summary, run }) {
  const page = document.querySelector("header");
  const heading = text => element("h2", "", text);
  const specification = design?.specification ?? summary.limits ?? [];
  page.append(opening, ...remarksOnVerdict(design, summary.warnings));
  if (specification.length) {
    const conditions = design
      ? [
          `${quantity((design.is_coax ? 1 : 2) * design.port_impedance, "ohm").replace(".00", "")} ports`,
          design.rise_time ? `a rise time of ${quantity(design.rise_time, "s")}` : "",
          ...design.fixtures.map((file, end) => file && `the fixture ${file} at end ${end + 1}`),
        ]
      : [];
    page.append(
      heading("Specification"),
      specificationTable(specification, run && summary.limits, summary.assembly),
      note(
        `A loss is the analyzer's reading without its minus sign.${design ? ` The limits are judged ${design.judges_band ? "over their whole bands" : "at the study's own frequencies"}, with ${conditions.filter(Boolean).join(" and ")}.` : ""}`,
      ),
    );
  }
  if (!design) return;
  page.append(
    heading("Cross-section"),
    picture(design.drawing, "The cross-section, with its dimensions"),
    heading(
      summary.allocation
        ? "Proposed tolerances"
        : summary.reels?.explained && run
          ? "Tolerances, as fitted to the reels"
          : "Assumed tolerances",
    ),
    design.tolerances.length
      ? table(["property", "nominal", "spread"], design.tolerances.map(toleranceRow), [2])
      : paragraph("None: every cable is the nominal one."),
    paragraph(bold("Limits of the model. "), modelLimits(design)),
  );
}
