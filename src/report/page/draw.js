const DRAW = { curves: drawCurves, histogram: drawHistogram, scatter: drawScatter, ranking: drawRanking, grid: drawGrid };

/** Draws each of a presentation's charts in place of its marker. */
function drawCharts(within, descriptions) {
  for (const marker of within.querySelectorAll("[data-chart]")) {
    const description = descriptions[marker.dataset.chart];
    DRAW[description.type](marker, description);
    marker.remove();
  }
}
