// Draws each chart in its place, and fits the first page to a sheet.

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

drawCharts(document, JSON.parse(document.getElementById("charts").textContent));
fitToSheet(document.querySelector("header"));
