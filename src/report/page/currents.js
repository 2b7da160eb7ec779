// Draws the page of `currents`: its picture, and each model's density across and around each conductor.

function densityChart(parent, title, subtitle, x, models, part) {
  const strongest = Math.max(...models.at(-1).conductors.flatMap(conductor => conductor[part].values));
  const max = 10 ** Math.ceil(Math.log10(strongest));
  const y = axis("current density", "A/mm²", [1], { type: "logarithmic", min: max / 1e4, max });
  curveChart(
    parent,
    title,
    subtitle,
    x,
    y,
    models.flatMap(({ name: model, conductors }) =>
      conductors.map((conductor, i) =>
        curve(
          models.length > 1 ? `${conductor.name}, ${model}` : conductor.name,
          x,
          conductor[part].x,
          y,
          conductor[part].values.map(value => Math.max(value, max / 1e6)),
          { borderColor: PALETTE[i], borderDash: model === "conformal" ? [5, 4] : [] },
        ),
      ),
    ),
  );
}

function currentsReport({ picture: map, models }) {
  // The picture has the title in it.
  document.querySelector("header").hidden = true;
  add(element("div", "map", picture(map, "The current density over the cross-section")));
  const charts = add(element("div", "charts"));
  const deepest = Math.max(...models.at(-1).conductors.flatMap(({ across }) => across.x));
  const depth = axis("depth", "µm", [1], { type: "logarithmic", min: 10 ** Math.ceil(Math.log10(deepest * 1e6) - 5) });
  depth.scaled = metres => metres * 1e6;
  densityChart(charts, "Into the metal", "where each conductor's surface current peaks", depth, models, "across");
  densityChart(
    charts,
    "Around the surface",
    "about each conductor's centre",
    axis("angle", "rad", [1], { min: 0, max: 360 }),
    models,
    "around",
  );
}
