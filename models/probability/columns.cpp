#include "models/probability/columns.h"

#include <algorithm>
#include <numeric>

namespace fleettwin {

Columns Columns::of(std::span<const double> values) {
  Columns table(values.size(), 1);
  std::ranges::copy(values, table.values_.begin());
  return table;
}

Columns Columns::slice(std::size_t first, std::size_t count) const {
  Columns part(rows_, count);
  std::ranges::copy(values(first, count), part.values_.begin());
  return part;
}

void Columns::append(const Columns& more) {
  values_.reserve(values_.size() + more.values_.size());
  values_.insert(values_.end(), more.values_.begin(), more.values_.end());
  columns_ += more.columns_;
}

std::span<double> Columns::add_column() {
  values_.reserve(values_.size() + rows_);
  values_.resize(values_.size() + rows_);
  return (*this)[columns_++];
}

Columns Columns::select(std::span<const std::size_t> rows) const {
  Columns selected(rows.size(), columns_);
  for (std::size_t column = 0; column < columns_; ++column) {
    const auto source = (*this)[column];
    std::ranges::transform(rows, selected[column].begin(),
                           [source](std::size_t row) { return source[row]; });
  }
  return selected;
}

Columns Columns::spaced_rows(std::size_t count) const {
  std::vector<std::size_t> rows = indices(count);
  for (std::size_t& row : rows) {
    row = row * rows_ / count;
  }
  return select(rows);
}

std::vector<std::size_t> indices(std::size_t count, std::size_t first) {
  std::vector<std::size_t> all(count);
  std::iota(all.begin(), all.end(), first);
  return all;
}

}  // namespace fleettwin
