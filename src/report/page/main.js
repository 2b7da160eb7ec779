if (data.kind === "currents") {
  currentsReport(data);
} else {
  (data.run ? runReport : { sweep: sweepReport, sensitivity: sensitivityReport, fit: noYieldReport }[data.kind])(data);
  appendix(data);
  fitToSheet(document.querySelector("header"));
}
