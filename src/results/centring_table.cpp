#include "results/centring_table.h"

#include "results/row_table.h"

namespace twinyield {
namespace {

void centring_columns(const auto& visit) {
  using Row = CentringTable::Row;
  visit("unit", &Row::unit);
  visit("before", &Row::before);
  visit("after", &Row::after);
  visit("low", &Row::low);
  visit("high", &Row::high);
}

}  // namespace

void write_centring(const Hdf5Node& file, const CentringTable& table) {
  const Hdf5Node group = file.add_group("centring");
  group.set("yield_before", table.yield_before);
  group.set("cables_searched", table.cables_searched);
  centring_columns(RowWriter(group, "input", table.rows, &CentringTable::Row::input));
}

CentringTable read_centring(const Hdf5Node& file) {
  const Hdf5Node group = file.child("centring");
  CentringTable table{group.number("yield_before"), group.count("cables_searched"), {}};
  centring_columns(RowReader(group, "input", table.rows, &CentringTable::Row::input));
  return table;
}

}  // namespace twinyield
