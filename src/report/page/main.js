if (data.kind === "currents") {
  currentsReport(data);
} else {
  (data.run ? runReport : data.kind === "sweep" ? sweepReport : sensitivityReport)(data);
  appendix(data);
  fitToSheet(document.querySelector("header"));
}
