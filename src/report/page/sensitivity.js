// Draws the report of a sensitivity analysis.

/** This plugin draws each bar's interval. */
const intervalBars = {
  afterDatasetsDraw(made) {
    const { ctx, scales } = made;
    ctx.save();
    Object.assign(ctx, { strokeStyle: "#1c2430", lineWidth: 1 });
    for (const { data: bars, index } of made.getSortedVisibleDatasetMetas()) {
      made.data.datasets[index].indices.forEach(([, low, high], i) => {
        const [left, right, y] = [scales.x.getPixelForValue(low), scales.x.getPixelForValue(high), bars[i].y];
        ctx.stroke(new Path2D(`M${left},${y - 2}v4m0,-2H${right}m0,-2v4`));
      });
    }
    ctx.restore();
  },
};

function rankedBars(parent, output, names) {
  const order = names.map((_, i) => i).sort((a, b) => output.total[b][0] - output.total[a][0]);
  const bars = (label, all, backgroundColor) => ({
    label,
    backgroundColor,
    data: order.map(i => all[i][0]),
    indices: order.map(i => all[i]),
  });
  const label = ({ dataset, dataIndex }) => {
    const [value, low, high] = dataset.indices[dataIndex].map(index => index.toFixed(3));
    return `${dataset.label}: ${value} (${low} to ${high})`;
  };
  chart(
    parent,
    output.name,
    `${output.meaning.startsWith("margin") ? "margin" : output.meaning.split(",")[0]}, σ ${quantity(output.std, output.unit, 3)}`,
    90 + 27 * names.length,
    {
      type: "bar",
      data: {
        labels: order.map(i => names[i].split(/(?= \+ )|(?<=:) /)),
        datasets: [bars("total", output.total, BLUE), bars("first order", output.first, "#9fc0e4")],
      },
      options: {
        indexAxis: "y",
        scales: {
          x: axis("share of the variance", "1", [1], { min: 0 }).options,
          y: { grid: { display: false }, ticks: { autoSkip: false, font: { size: 11, lineHeight: 1 } } },
        },
        interaction: { mode: "index", axis: "y", intersect: false },
        plugins: { tooltip: { callbacks: { label, title: ([{ dataIndex }]) => names[order[dataIndex]] } } },
      },
      plugins: [intervalBars],
    },
  );
}

/** Gives an output one list of [index, low, high] for each order, with the inputs first and then the groups. */
function withIntervals([name, output]) {
  const listed = order =>
    [order, `group_${order}`].flatMap(key => output[key].map((value, i) => [value, ...output[`${key}_interval`][i]]));
  return { ...output, name: outputWords(name), total: listed("total"), first: listed("first") };
}

function sensitivityReport({
  summary: { samples, cables, inputs, groups, sensitivity, existence },
  sensitivity: { separate, frequency, over_frequency },
}) {
  const outputs = Object.entries(sensitivity).map(withIntervals);
  if (existence)
    outputs.push(withIntervals(["Existence", { ...existence, meaning: "whether a cable can exist", unit: "1" }]));
  const names = [
    ...inputs.map(words),
    ...groups.map(group => `${words(group)}, ${group.startsWith("wire.") ? "both wires" : "as a whole"}`),
  ];
  const varying = outputs.filter(output => output.std > 0);
  const share = index => withMinus((100 * index).toFixed(0));
  const leader = ({ name, total, failing, can_be_ranked }) => {
    if (failing === 0) return paragraph(bold(name), ". No simulated cable fails it, so no tolerance is to blame.");
    if (can_be_ranked === false) return paragraph(bold(name), ". The intervals are too wide to name a main cause.");
    const first = separate.reduce((best, i) => (total[i][0] > total[best][0] ? i : best));
    return paragraph(
      bold(name),
      `. The main cause is ${names[first].toLowerCase()}, with a hand in ${share(total[first][0])} % of the variance (${share(total[first][1])} to ${share(total[first][2])} %).`,
    );
  };
  firstPage(
    verdictBox(
      "Which tolerance is to blame",
      ...varying.map(leader),
      ...outputs.filter(output => output.std === 0).map(({ name }) => paragraph(bold(name), " does not vary.")),
      note(`From ${grouped(samples)} samples and ${grouped(cables)} simulated cables.`),
    ),
    data,
  );
  section(
    "Each tolerance's share, as Sobol indices",
    "A total index is the share of the variance that an input has a hand in, alone or with others. The first-order index is its share alone, which is small where only " +
      "the difference between the wires counts. Inputs joined by + are correlated, and so are one group. The whiskers are 95 % intervals.",
  );
  const ranked = add(element("div", "charts"));
  for (const output of varying) rankedBars(ranked, output, names);
  if (!over_frequency.length) return;
  section("Over frequency", "The total index of the loss in dB at each frequency.");
  const charts = add(element("div", "charts"));
  for (const { metric, totals } of over_frequency) {
    const [x, y] = [frequencyAxis(frequency), axis("total index", "1", [1], { min: 0, max: 1 })];
    const style = i => ({ borderColor: PALETTE[i % PALETTE.length], borderDash: i < PALETTE.length ? [] : [4, 2] });
    curveChart(
      charts,
      words(metric.split(", ")[0]),
      "",
      x,
      y,
      totals.map((values, i) => curve(names[separate[i]], x, frequency, y, values, style(i))),
      360,
    );
  }
}
