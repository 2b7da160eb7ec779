// Every key of a study but those of the analyses. The cable's inputs come from cable/inputs.cpp.

#include <cmath>

#include "cable/inputs.h"
#include "study/schema/key.h"
#include "study/size_limits.h"

namespace twinyield {
namespace keys {
namespace {

Key frequency(const char* name, const char* meaning) {
  return quantity(name, Dimension::frequency, {kLowestFrequency, kHighestFrequency}, meaning);
}
Key rise_time(const char* meaning) {
  return quantity("rise_time", Dimension::time, {2e-12, 1e-3}, meaning).with(&Key::edge, Edge::from_10_to_90);
}
Key free(const char* name, const char* meaning) { return of_type(Key::Type::free, name, meaning); }
Key input(const char* name, const char* meaning) { return of_type(Key::Type::input, name, meaning); }

/// Data sheets say Dk and Df.
Key::Words trade_names_of(const std::string& name) {
  if (name == "permittivity") return {"dk", "er", "dielectric_constant"};
  if (name == "loss_tangent") return {"df", "tan_delta", "dissipation_factor"};
  if (name.ends_with("_permittivity")) return {name.substr(0, name.rfind("permittivity")) + "dk"};
  if (name.ends_with("_loss_tangent")) return {name.substr(0, name.rfind("loss_tangent")) + "df"};
  return {};
}

Key part(const char* name, const char* meaning, std::vector<Key> keys = {}) {
  for (const Input& input : inputs()) {
    if (input.table() != (std::string_view(name).starts_with("wire") ? "wire1" : name)) continue;
    Key& key = keys.emplace_back(Key{std::string(input.name()),
                                     Key::Type::input,
                                     std::string(input.meaning),
                                     input.dimension,
                                     {input.low, input.high}});
    if (!std::isnan(input.default_value))
      key.default_value = format_quantity(input.default_value, input.dimension);
    key.is_required = input.has(kRequiredInput);
    key.aliases = trade_names_of(key.name);
  }
  return table(name, meaning, std::move(keys));
}

// clang-format off
/// Adds the keys that find a column of readings in a file.
std::vector<Key> with_readings(std::vector<Key> keys) {
  for (Key key : {
      text("file", "a CSV or .xlsx file of readings"),
      text("sheet", "the sheet of a workbook that has several"),
      text("column", "the readings' heading, or their column's number from 1"),
      free("rows", R"(the lines that hold them, as "2-21, 30-")"),
      free("valid", R"(the least and the greatest good reading, as ["0.3 mm", "0.5 mm"])"),
      text("unit", "their unit, unless the file gives it")})
    keys.push_back(std::move(key).only_for({"measured"}));
  return keys;
}

std::vector<Key> cable_tables() {
  return {
    part("cable", "the cable as a whole", {
      choice("type", {"twinax", "coax"}, "two wires, or one").by_default("twinax")}),
    part("wire", "both wires, each of which draws its own values"),
    part("wire1", "wire 1 alone, on +x"),
    part("wire2", "wire 2 alone, on -x"),
    part("shield", "the foil or tube round the wires", {
      choice("shape", {"round", "wrapped"}, "a tube, or a foil that is pulled tight round the insulations and drains").required(),
      choice("overlap_direction", {"anticlockwise", "clockwise", "counterclockwise"}, "the way that the seam's void runs from its step").by_default("anticlockwise")}),
    part("extrusion", "one dielectric round both wires", {
      choice("shape", {"stadium", "ellipse"}, "a rectangle with round ends, or an ellipse").required()}),
    part("drain", "the drain wires, which are bonded to the shield", {
      choice("position", {"none", "top", "bottom", "sides"}, "in the valley between the wires, or one at each end of the x axis").required(),
      flag("outside", "the drains lie outside the foil").by_default("false")}),
    table("along", "a variation of one input along the cable", with_readings({
      text("name", "its name in other keys; by default its input's"),
      text("input", R"(the input that varies, such as "wire1.offset_x")").required(),
      choice("kind", {"periodic", "random", "measured"}, "a sine, a Gaussian process, or a gauge's trace").required(),
      input("amplitude", "the sine's amplitude").only_for({"periodic"}),
      input("period", "its period").only_for({"periodic"}),
      input("phase", "its phase at end 1").only_for({"periodic"}),
      input("sigma", "the standard deviation along the cable").only_for({"random"}),
      input("correlation_length", "the distance over which the correlation falls to 1/e").only_for({"random"}),
      input("start", "the trace's position at end 1; by default its first").only_for({"measured"}),
      input("scale", "a factor on the trace").only_for({"measured"}),
      flag("remove_mean", "the trace has the input's own value in it").only_for({"measured"}),
      text("position_column", "the heading or the number of the positions' column").only_for({"measured"}),
      text("position_unit", "the positions' unit, unless the file gives it").only_for({"measured"})})).list(),
    table("correlation", "two inputs that scatter together", {
      text("inputs", R"(two keys, as ["wire1.permittivity", "wire2.permittivity"])").list(),
      number("coefficient", {-1, 1}, "the correlation, from -1 to 1").required()}).list(),
    table("assembly", "several pairs that pass or fail together", {
      whole_number("pairs", 1, kMaxPairs, "the number of pairs in one assembly").required()})};
}

Key fixture(const char* name, const char* meaning) {
  return table(name, meaning, {
    text("file", "its Touchstone file"),
    text("outer", "its ports on the instrument's side, wire 1 first").list(),
    text("inner", "its ports on the cable's side, wire 1 first").list(),
    text("mixed_mode", R"(the modes of the file's rows, as "d1,c1,d2,c2", or "none"; by default as the file says)")});
}

Key named_edits(const char* name, const char* meaning) {
  return table(name, meaning, {
    text("name", "its name in results").required(),
    free("set", R"(what it changes, by keys as for --set: { "cable.length" = "2 m" })")});
}

/// A limit's `min` or `max`. Its keys are those of one of its pieces.
Key side(const char* name, const char* meaning) {
  return free(name, meaning).with(&Key::keys, {
    text("from", "where the piece starts"),
    text("to", "where it ends"),
    text("formula", "a formula of f").instead_of({"value"}),
    text("value", "a fixed value"),
    text("f_unit", "the unit of f, if it is not the limit's")});
}

std::vector<Key> test_tables() {
  return {
    table("frequency", "the band that is solved", {
      frequency("start", "the lowest frequency"),
      frequency("stop", "the highest frequency"),
      whole_number("points", 1, kMaxFrequencies, "how many frequencies are stored and drawn; by default 201 to 1,601, by the cable's length"),
      choice("spacing", {"linear", "log"}, "how they are spaced").by_default("linear").with(&Key::only_qualifies, true),
      frequency("values", "the frequencies themselves").list().instead_of({"start", "stop", "points", "spacing"}),
      choice("judge", {"band", "points"}, "whether the limits hold at every frequency, or only at the study's own; by default band, but points with values")}),
    table("ports", "the test instrument", {
      quantity("impedance", Dimension::impedance, {0.1, 1e5}, "that of each single-ended port. The differential mode sees twice it, and the common mode half").by_default("50 ohm")}),
    fixture("fixture", "a connector or a board at both ends, which is judged with the cable"),
    fixture("fixture1", "the same at end 1 alone"),
    fixture("fixture2", "the same at end 2 alone"),
    table("measurement", "how the test floor's files are read by `compare`, `fit` and `report`, unless their options say otherwise", {
      text("thru", "a 2x-thru of the test boards, which are taken out of each file").instead_of({"remove"}),
      text("remove", "a known board with port 1 at the instrument, which is taken out at both ends; or one for each end").list(),
      text("reels", "the sheet of reels, as CSV or a workbook"),
      text("sheet", "the sheet of that workbook; by default the one that has a column of files"),
      text("ports", R"(wire 1 and wire 2 at end 1 and then at end 2, as "1,3,2,4"; by default as each file shows)").list(),
      text("mixed_mode", R"(the modes of the files' rows, as "d1,c1,d2,c2", or "none"; by default as each file says)")}).aside(),
    table("signal", "the data that erl, scmr and fom_ild are found for", {
      quantity("baud_rate", Dimension::symbol_rate, {1e6, 5e11}, "the symbol rate: 53.125 GBd in 802.3ck, and 106.25 GBd in 802.3dj"),
      whole_number("levels", 2, 16, "the levels of a symbol: 2 for NRZ, and 4 for PAM4").by_default("4"),
      quantity("transition_time", Dimension::time, {0, 1e-6}, "the 20 to 80 % time of an edge, for erl; by default 10 ps, but only at 53.125 GBd").with(&Key::edge, Edge::from_20_to_80),
      number("error_ratio", {1e-9, 0.01}, "the detector error ratio, DER0").by_default("1e-4"),
      frequency("receiver_bandwidth", "by default 0.75 of the baud rate"),
      frequency("transmitter_bandwidth", "by default 0.5936 of the baud rate"),
      quantity("fixture_time", Dimension::time, {0, 1e-6}, "twice the test fixture's delay, before which erl counts no echo").by_default("0 ns"),
      whole_number("reflection_span", 10, 20'000, "the unit intervals over which erl counts echoes").by_default("4500"),
      number("reflection_factor", {0, 1}, "rho_x, which weighs the first unit interval of erl").by_default("0.618")}),
    table("limit", "a requirement that each cable must meet", {
      text("name", "its name in results; by default its metric's"),
      text("metric", "a metric, or an S-parameter such as Sdd11"),
      side("min", "the lower bound: a value, a formula, a list of corners or of pieces, or a file of corners"),
      side("max", "the upper bound, in any of the forms of the lower one"),
      text("within", R"(both bounds at once, as "92 ± 4 ohm")").instead_of({"min", "max"}).with(&Key::aliases, {"value", "target"}),
      choice("interpolation", {"linear", "log"}, "between corners, over frequency").by_default("linear"),
      text("from", "the frequency or time from which it holds"),
      text("to", "that up to which it holds"),
      text("at", "the one frequency or time at which it holds").instead_of({"from", "to"}),
      choice("end", {"1", "2", "both"}, "the end that is driven; by default both"),
      text("conditions", "the names of the conditions in which it holds; by default all").list(),
      text("f_unit", "the unit of f in its formulas, such as GHz"),
      text("unit", "the unit of what its formulas give, if that is not the metric's"),
      rise_time("that of its TDR or TDT, which must be the same throughout a study"),
      text("sheet", "the sheet of a workbook of corners"),
      free("rows", "the lines that hold the corners")}).list(),
    named_edits("condition", "a length, a temperature or a test in which each cable must pass").list()};
}

std::vector<Key> run_tables() {
  return {
    table("model", "how each cable is solved", {
      choice("cross_section", {"field", "conformal"}, "the field solver, or the closed forms for bare wires in a round shield").by_default("field"),
      choice("line", {"exact", "weak"}, "the coupled lines in full, or mode conversion to first order in the imbalance").by_default("exact"),
      choice("dielectric", {"causal", "constant"}, "whether the permittivity falls with frequency, as its loss requires").by_default("causal"),
      frequency("dielectric_frequency", "the frequency at which Dk and Df are stated").by_default("1 GHz"),
      flag("full_wave", "the two modes slow down with frequency in a mixed dielectric; false is the quasi-static model").by_default("true"),
      flag("surrogate", "a fitted model stands in for the cross-section's solver; false solves each cable's own, which is far slower").by_default("true"),
      choice("precision", {"mixed", "single", "double"}, "single uses single precision where that is good to 0.01 dB, and mixed also interpolates over a dense grid").by_default("mixed"),
      flag("long_steps", "a cable that varies along its length is solved in long steps; false cuts it into thin slices").by_default("true")}),
    table("sampling", "which cables are drawn", {
      whole_number("samples", 1, kMaxSamples, "the number of cables").by_default("10000"),
      whole_number("seed", 0, 0x1p63, "picks another set of random cables").by_default("1"),
      choice("method", {"sobol", "random", "latin"}, "a scrambled Sobol sequence, plain random numbers, or a Latin hypercube").by_default("sobol")}).aside(),
    table("output", "what a result keeps", {
      text("metrics", "the metrics to keep statistics of; by default the losses, the impedances, the delay and the skew. Fewer are quicker").list(),
      number("quantiles", {0, 1}, "the shares of the cables that the bands are drawn for; by default 0.001, 0.01, 0.05, 0.5, 0.95, 0.99 and 0.999").list(),
      frequency("scalar_frequency", "the frequency of the impedance, the delay and the skew").by_default("1 GHz"),
      flag("curves", "keeps every cable's value at every frequency").by_default("false").aside(),
      flag("per_cable", "keeps a row for each cable").by_default("true"),
      rise_time(R"(the 10 to 90 % time of the step of a TDR or a TDT, or as "15 ps, 20-80 %")"),
      free("fit_band", "the two ends of the band of ild, fom_ild and scmr; by default a limit's own band for ild, and else the study's").with(&Key::keys, {
        text("from", "its lower end"),
        text("to", "its upper end")})}),
    table("sweep", "one axis of the grid that `sweep` runs", {
      text("key", R"(a key as for --set, such as "wire.offset_x.sigma")").required(),
      free("values", "the values that it takes").instead_of({"start", "stop", "points", "spacing"}),
      text("start", "its first value"),
      text("stop", "its last value"),
      whole_number("points", 2, kMaxSweepPoints, "the number of values"),
      choice("spacing", {"linear", "log"}, "how they are spaced").by_default("linear").with(&Key::only_qualifies, true)}).list().aside(),
    named_edits("variant", "a design that `sweep` sets beside the others").list().aside()};
}

Key distribution() {
  return table("distribution", "how an input scatters in production", with_readings({
    choice("distribution", {"normal", "uniform", "triangular", "lognormal", "rayleigh", "measured", "fixed"}, "its kind; by default normal, or measured with a file"),
    text("mean", "the mean, to which readings are shifted").only_for({"normal", "lognormal", "measured", "fixed"}),
    text("sigma", "the standard deviation, or a share of the mean in %").only_for({"normal", "lognormal", "rayleigh"}).instead_of({"tolerance", "cpk"}),
    text("tolerance", "the drawing's tolerance, which is 3 cpk sigma").only_for({"normal"}),
    number("cpk", {0.01, 100}, "the process capability that it is held at").only_for({"normal"}).with(&Key::only_qualifies, true),
    text("min", "the least value").only_for({"normal", "uniform", "triangular"}),
    text("mode", "the likeliest value").only_for({"triangular"}),
    text("max", "the greatest value").only_for({"normal", "uniform", "triangular"}),
    number("between_wires", {-1, 1}, "the correlation between the two wires of a pair"),
    number("between_pairs", {0, 1}, "the correlation between the pairs of an assembly").by_default("0"),
    number("scale", {0, 1e6}, "stretches the readings about their mean").only_for({"measured"}),
    flag("population", "only the readings themselves are drawn, with no tails beyond them").by_default("false").only_for({"measured"})}));
}

Key study() {
  std::vector all{
    text("title", "heads every report; by default the file's name").aside(),
    text("include", "files of limits, such as a specification's").list(),
    free("embedded_files", "the texts of files by their names, which are used before the disk").aside()};
  for (const auto& tables : {cable_tables(), test_tables(), run_tables()}) all.insert(all.end(), tables.begin(), tables.end());
  return table("", "a cable, its tolerances and its limits", std::move(all));
}
// clang-format on

}  // namespace
}  // namespace keys

const Key& core_schema() {
  static const Key schema = keys::study();
  return schema;
}

const Key& distribution_schema() {
  static const Key schema = keys::distribution();
  return schema;
}

}  // namespace twinyield
