// Draws how the cables of a run are spread, and what that spread follows.

function histogram(parent, title, subtitle, name, { unit, start, width, counts }, bounds, fails) {
  const end = start + width * counts.length;
  // A limit far from every cable is left out, so that the shape still shows.
  const near = bounds.filter(bound => bound > start - 2 * (end - start) && bound < end + 2 * (end - start));
  const x = axis(name, unit, [start, end], { offset: false, grid: { offset: false, color: "#eceff3" } });
  Object.assign(x.options, {
    min: x.scaled(Math.min(start, ...near) - width),
    max: x.scaled(Math.max(end, ...near) + width),
  });
  const bars = counts.map((count, i) => ({ middle: start + (i + 0.5) * width, count })).filter(bar => bar.count > 0);
  const points = bars.map(({ middle, count }) => ({ x: x.scaled(middle), y: count }));
  const backgroundColor = bars.map(({ middle }) => (fails(middle) ? RED : BLUE));
  chart(parent, title, subtitle, 220, {
    type: "bar",
    data: {
      datasets: [
        { data: points, backgroundColor, barPercentage: 0.9, categoryPercentage: 1, minBarLength: 2, maxBarThickness: 40 },
      ],
    },
    options: {
      scales: {
        x: x.options,
        y: { title: { display: true, text: "cables" }, grid: { color: "#eceff3" }, ticks: { precision: 0 } },
      },
      parsing: false,
      interaction: { mode: "nearest", axis: "x", intersect: false },
      plugins: {
        legend: { display: false },
        tooltip: {
          callbacks: {
            title: ([{ parsed }]) => [-0.5, 0.5].map(side => x.text(parsed.x + side * x.scaled(width))).join(" to "),
            label: ({ parsed }) => `${grouped(parsed.y)} cables`,
          },
        },
      },
    },
    plugins: [marksAt(near.map(x.scaled))],
  });
}

function histograms({ margins, scalars }, limits) {
  section(
    "Margins and capability",
    "A margin is a cable's least distance to a limit, negative where it fails. Cpk takes the spread as normal; with no limit, it says what limits would give 1.33.",
  );
  const charts = add(element("div", "charts small"));
  margins.forEach((margin, i) => {
    if (!isBalanced(limits[i].metric, limits[i].worst_margin))
      histogram(charts, limitWords(limits[i]), "margin", "margin", margin, [0], at => at < 0);
  });
  for (const scalar of scalars) {
    const { name, unit, mean, std, min, max, cpk } = scalar;
    const capability =
      cpk === undefined ? `Cpk 1.33 at ± ${quantity(3 * 1.33 * std, unit, 3)}` : `Cpk ${withMinus(cpk.toFixed(2))}`;
    // The skew of balanced cables is round-off error, far below a femtosecond.
    if (unit === "s" && Math.abs(mean) + std < 1e-16) continue;
    histogram(
      charts,
      words(name),
      `mean ${quantity(mean, unit)}, σ ${quantity(std, unit, 3)}, ${capability}`,
      words(name),
      scalar,
      [min, max].filter(bound => bound !== undefined),
      at => at < min || at > max,
    );
  }
}

function causeChart(parent, { name, unit, quantity: shown, samples, values, fails }, cause) {
  const x = axis(words(cause.name), cause.unit, cause.values);
  const y = axis(words(shown), unit, values);
  const points = values.map((value, i) => ({ x: x.scaled(cause.values[i]), y: y.scaled(value) }));
  const backgroundColor = fails.map(failed => (failed ? "rgba(192, 57, 43, 0.7)" : "rgba(31, 95, 168, 0.4)"));
  chart(parent, outputWords(name), `${(100 * cause.share).toFixed(0)} % of its variance is explained by this`, 240, {
    type: "scatter",
    data: { datasets: [{ data: points, backgroundColor, borderWidth: 0, pointRadius: 1.8, pointHitRadius: 3 }] },
    options: {
      scales: { x: x.options, y: y.options },
      plugins: {
        legend: { display: false },
        tooltip: {
          callbacks: {
            label: ({ dataIndex, parsed }) => `cable ${samples[dataIndex]}: ${x.text(parsed.x)}, ${y.text(parsed.y)}`,
          },
        },
      },
    },
  });
}
