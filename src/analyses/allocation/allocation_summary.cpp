#include "analyses/allocation/allocation_summary.h"

#include <fmt/format.h>

#include "analyses/opening/open_result.h"
#include "files/csv_writer.h"
#include "results/fields.h"
#include "text/text.h"

namespace twinyield {
namespace {

using Spread = AllocationSummary::Spread;

constexpr std::array<std::pair<const char*, double Spread::*>, 5> kSpreadParts{
    {{"mean", &Spread::mean},
     {"std", &Spread::standard_deviation},
     {"tolerance", &Spread::tolerance},
     {"low", &Spread::low},
     {"high", &Spread::high}}};

void list_tolerance(Fields& field, AllocationSummary::Row& row) {
  field("distribution", row.distribution);
  field.derived("bounded", row.is_bounded());
  field("unit", row.unit);
  field("held", row.held);
  field("weight", row.weight, "1");
  field("factor", row.factor, "1");
  for (const auto& [name, part] : kSpreadParts) {
    field({fmt::format("{}_before", name), fmt::format("before/{}", name)}, row.before.*part);
    field({fmt::format("{}_after", name), fmt::format("after/{}", name)}, row.after.*part);
  }
}

}  // namespace

void AllocationSummary::list_fields(Fields& fields) {
  RunSummary::list_fields(fields);
  fields.group({"allocation", ""}, [&](Fields& field) {
    field("target", target);
    field("cpk", cpk);
    is_of_assemblies = field.has("yield_of", is_of_assemblies);
    std::string yield_of = is_of_assemblies ? "assembly" : "pair";
    field({is_of_assemblies ? "yield_of" : "", "yield_of"}, yield_of);
    field("yield_before", yield_before);
    field({"cables_searched", ""}, cables_searched);
    field.derived("cables", cables_searched + yield.samples);
    field.rows({"input", "allocation"}, rows, &Row::input, "input", list_tolerance);
  });
}

std::string AllocationSummary::goal() const {
  return fmt::format("{} yield of {:.10g} %",
                     is_of_assemblies ? "an assembly"
                     : yield.assembly ? "a pair"
                                      : "a",
                     100 * target);
}

void AllocationSummary::present(Presentation& out) const {
  present_verdict(out, " on fresh cables");
  out.say(strong("These are the widest tolerances for " + goal() + ".") + " It was " + percent(yield_before) +
          ".");
  out.at(Place::findings);
  out.section("Tolerances for " + goal(),
              "The rest of this report is of the new tolerances, on cables that the search never saw.");
  present_tolerances(out);
  present_details(out, out.is_page());
}

void AllocationSummary::present_tolerances(Presentation& out) const {
  const std::string at_cpk = fmt::format(", at Cpk {}", cpk);
  TextRows table{{"input", "before" + at_cpk, "after" + at_cpk, "", "factor", "std before", "std after"}};
  for (const Row& row : rows) {
    const auto text = [&](double value, int digits) { return out.quantity(value, row.unit, digits); };
    const auto as_drawn = [&](const Spread& spread) {
      return row.is_bounded() ? text(spread.low, 4) + " to " + text(spread.high, 4)
                              : text(spread.mean, 5) + " \u00B1 " + text(spread.tolerance, 3);
    };
    table.push_back({out.name(row.input), as_drawn(row.before), strong(as_drawn(row.after)), row.held,
                     bad_if(row.factor < 1, out.number(row.factor, 3)),
                     text(row.before.standard_deviation, 3), text(row.after.standard_deviation, 3)});
  }
  out.table(table, 4);
}

void write_tolerances(const Hdf5Node& result, const std::filesystem::path& path) {
  std::vector<std::string> headings{"input", "distribution", "unit", "held", "weight", "factor"};
  for (const char* when : {"before", "after"}) {
    for (const auto& [name, part] : kSpreadParts) headings.push_back(fmt::format("{} {}", name, when));
  }
  const Findings findings = read_findings(result);
  CsvWriter csv(path, headings);
  for (const AllocationSummary::Row& row : dynamic_cast<AllocationSummary&>(*findings.summary).rows) {
    for (const std::string& text : {row.input, row.distribution, row.unit, row.held}) csv.add(text);
    for (const double value : {row.weight, row.factor}) csv.add(value);
    for (const Spread& spread : {row.before, row.after}) {
      for (const auto& [name, part] : kSpreadParts) csv.add(spread.*part);
    }
    csv.end_row();
  }
  csv.finish();
}

}  // namespace twinyield
