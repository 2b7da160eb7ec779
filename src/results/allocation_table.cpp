#include "results/allocation_table.h"

#include <algorithm>
#include <array>
#include <functional>
#include "results/row_table.h"

namespace twinyield {
namespace {

using Spread = AllocationTable::Spread;

constexpr std::array<std::pair<const char*, std::string AllocationTable::Row::*>, 3> kTexts{
    {{"distribution", &AllocationTable::Row::distribution},
     {"unit", &AllocationTable::Row::unit},
     {"held", &AllocationTable::Row::held}}};
constexpr std::array<std::pair<const char*, double Spread::*>, 5> kSpreadParts{
    {{"mean", &Spread::mean},
     {"std", &Spread::standard_deviation},
     {"tolerance", &Spread::tolerance},
     {"low", &Spread::low},
     {"high", &Spread::high}}};
struct NumberColumn {
  std::string name;
  std::string_view unit;
  std::function<double&(AllocationTable::Row&)> of;
};

std::vector<NumberColumn> number_columns() {
  std::vector<NumberColumn> columns{{"weight", "1", &AllocationTable::Row::weight},
                                    {"factor", "1", &AllocationTable::Row::factor}};
  for (const auto& part : kSpreadParts) {
    for (const auto& when :
         {std::pair("_before", &AllocationTable::Row::before), {"_after", &AllocationTable::Row::after}}) {
      columns.push_back(
          {std::string(part.first) + when.first, kOwnUnit,
           [=](AllocationTable::Row& row) -> double& { return row.*when.second.*part.second; }});
    }
  }
  return columns;
}

}  // namespace

std::map<std::string, double> AllocationTable::Spread::by_name() const {
  std::map<std::string, double> parts;
  for (const auto& [name, part] : kSpreadParts) parts[name] = this->*part;
  return parts;
}

void write_allocation(const Hdf5Node& file, const AllocationTable& table) {
  const Hdf5Node group = file.add_group("allocation");
  group.set("target", table.target);
  group.set("cpk", table.cpk);
  if (table.is_of_assemblies) group.set("yield_of", "assembly");
  group.set("yield_before", table.yield_before);
  group.set("cables_searched", table.cables_searched);
  std::vector<AllocationTable::Row> rows = table.rows;
  std::vector<std::string> texts(rows.size());
  std::ranges::transform(rows, texts.begin(), &AllocationTable::Row::input);
  const Hdf5Node input = group.add_axis("input", texts);
  for (const auto& [name, member] : kTexts) {
    std::ranges::transform(rows, texts.begin(), member);
    group.add_lines(name, texts);
  }
  std::vector<double> values(rows.size());
  for (const NumberColumn& column : number_columns()) {
    std::ranges::transform(rows, values.begin(), column.of);
    group.add_dataset<double>(column.name, {&input}, column.unit).write(values);
  }
}

AllocationTable read_allocation(const Hdf5Node& file) {
  const Hdf5Node group = file.child("allocation");
  AllocationTable table{group.number("target"),
                        group.number("cpk"),
                        group.number("yield_before"),
                        group.count("cables_searched"),
                        {}};
  table.is_of_assemblies = group.has("yield_of");
  for (const std::string& input : group.child("input_names").read_lines())
    table.rows.emplace_back().input = input;
  for (const auto& [name, member] : kTexts) {
    const std::vector<std::string> texts = group.child(name).read_lines();
    if (texts.size() != table.rows.size()) throw Hdf5Error("a dataset has the wrong shape");
    for (size_t i = 0; i < texts.size(); ++i) table.rows[i].*member = texts[i];
  }
  for (const NumberColumn& column : number_columns()) {
    const std::vector<double> values = group.child(column.name).read_exactly(table.rows.size());
    for (size_t i = 0; i < values.size(); ++i) column.of(table.rows[i]) = values[i];
  }
  return table;
}

}  // namespace twinyield
