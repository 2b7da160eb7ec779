#include "results/allocation_table.h"

#include <array>

#include "results/row_table.h"

namespace twinyield {
namespace {

using Spread = AllocationTable::Spread;

constexpr std::array<std::pair<const char*, double Spread::*>, 5> kSpreadParts{
    {{"mean", &Spread::mean},
     {"std", &Spread::standard_deviation},
     {"tolerance", &Spread::tolerance},
     {"low", &Spread::low},
     {"high", &Spread::high}}};

void allocation_columns(const auto& visit) {
  using Row = AllocationTable::Row;
  visit("distribution", &Row::distribution);
  visit("unit", &Row::unit);
  visit("held", &Row::held);
  visit("weight", &Row::weight, "1");
  visit("factor", &Row::factor, "1");
  for (const auto& part : kSpreadParts) {
    for (const auto& when : {std::pair("_before", &Row::before), {"_after", &Row::after}})
      visit(std::string(part.first) + when.first,
            [&](auto& row) -> auto& { return row.*when.second.*part.second; });
  }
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
  allocation_columns(RowWriter(group, "input", table.rows, &AllocationTable::Row::input));
}

AllocationTable read_allocation(const Hdf5Node& file) {
  const Hdf5Node group = file.child("allocation");
  AllocationTable table{group.number("target"),
                        group.number("cpk"),
                        group.number("yield_before"),
                        group.count("cables_searched"),
                        {}};
  table.is_of_assemblies = group.has("yield_of");
  allocation_columns(RowReader(group, "input", table.rows, &AllocationTable::Row::input));
  return table;
}

}  // namespace twinyield
