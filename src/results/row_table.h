// A small table of a result has an axis of names, and a dataset for each further member of its rows. One
// function lists those members to a RowWriter or a RowReader, so that the two cannot differ.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>
#include <vector>

#include "results/hdf5.h"

namespace twinyield {

/// This stands for a unit that differs from row to row, which the table's `unit` gives.
inline constexpr std::string_view kOwnUnit = "see unit";

template <class Row>
class RowWriter {
 public:
  RowWriter(const Hdf5Node& group, const std::string& axis, const std::vector<Row>& rows,
            std::string Row::* name)
      : group_(group), rows_(rows), axis_(group.add_axis(axis, column<std::string>(name))) {}

  void operator()(const std::string& name, std::string Row::* member) const {
    group_.add_lines(name, column<std::string>(member));
  }
  /// `member` is a number of the row, or a function that returns a reference to one.
  template <std::invocable<Row&> Member>
  void operator()(const std::string& name, Member member, std::string_view unit = kOwnUnit) const {
    group_.add_dataset<double>(name, {&axis_}, unit).write(column<double>(member));
  }
  void operator()(const std::string& name, bool Row::* member) const {
    group_.add_dataset<uint8_t>(name, {&axis_}, "1").write(column<uint8_t>(member));
  }
  /// Each row has a value for every point of a second axis, or none at all.
  void operator()(const std::string& name, std::vector<double> Row::* member, const Hdf5Node::Axes& more,
                  std::string_view unit) const {
    Hdf5Node::Axes axes{&axis_};
    axes.insert(axes.end(), more.begin(), more.end());
    const Hdf5Node dataset = group_.add_gapped_dataset(name, axes, unit);
    size_t each = 1;
    for (const Hdf5Node* axis : more) each *= axis->shape().front();
    for (size_t i = 0; i < rows_.size(); ++i)
      dataset.write_under({i},
                          (rows_[i].*member).empty() ? std::vector<double>(each, NAN) : rows_[i].*member);
  }

  [[nodiscard]] const Hdf5Node& axis() const { return axis_; }

 private:
  template <class T, class Member>
  [[nodiscard]] std::vector<T> column(Member member) const {
    std::vector<T> values(rows_.size());
    std::ranges::transform(rows_, values.begin(), member);
    return values;
  }

  const Hdf5Node& group_;
  const std::vector<Row>& rows_;
  Hdf5Node axis_;
};

template <class Row>
class RowReader {
 public:
  RowReader(const Hdf5Node& group, const std::string& axis, std::vector<Row>& rows, std::string Row::* name)
      : group_(group), rows_(rows) {
    for (const std::string& text : group.child(axis + "_names").read_lines())
      rows.emplace_back().*name = text;
  }

  void operator()(const std::string& name, std::string Row::* member) const {
    const std::vector<std::string> texts = group_.child(name).read_lines();
    if (texts.size() != rows_.size()) throw Hdf5Error("a dataset has the wrong shape");
    for (size_t i = 0; i < texts.size(); ++i) rows_[i].*member = texts[i];
  }
  template <std::invocable<Row&> Member>
  void operator()(const std::string& name, Member member, std::string_view /*unit*/ = {}) const {
    const std::vector<double> values = group_.child(name).read_exactly(rows_.size());
    for (size_t i = 0; i < values.size(); ++i) {
      auto& value = std::invoke(member, rows_[i]);
      value = static_cast<std::remove_reference_t<decltype(value)>>(values[i]);
    }
  }
  /// Each row must have `each` values.
  void operator()(const std::string& name, std::vector<double> Row::* member, size_t each,
                  std::string_view /*unit*/) const {
    const std::vector<double> values = group_.child(name).read_exactly(rows_.size() * each);
    for (size_t i = 0; i < rows_.size() && each > 0; ++i) {
      if (!std::isnan(values[i * each]))
        (rows_[i].*member).assign(&values[i * each], &values[i * each] + each);
    }
  }

 private:
  const Hdf5Node& group_;
  std::vector<Row>& rows_;
};

}  // namespace twinyield
