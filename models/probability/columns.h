#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace fleettwin {

/// A table of doubles with one contiguous column for each quantity. In a particle set, a row is
/// a particle, so that a kernel sees many particles' values side by side.
class Columns {
 public:
  Columns() = default;
  /// All zero.
  Columns(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), values_(rows * columns) {}

  /// A table of one column.
  static Columns of(std::span<const double> values);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }

  std::span<double> operator[](std::size_t column) {
    return values().subspan(column * rows_, rows_);
  }
  std::span<const double> operator[](std::size_t column) const {
    return values().subspan(column * rows_, rows_);
  }

  /// Every value, one column after another.
  std::span<double> values() { return values_; }
  std::span<const double> values() const { return values_; }

  /// The values of `count` columns from `first` on.
  std::span<const double> values(std::size_t first, std::size_t count) const {
    return values().subspan(first * rows_, count * rows_);
  }
  /// Those columns as a table.
  Columns slice(std::size_t first, std::size_t count) const;
  /// Adds a table with as many rows on the right.
  void append(const Columns& more);

  /// Adds a column of zeros and returns it. Spans taken earlier become invalid.
  std::span<double> add_column();

  /// The given rows in the given order, repeats included.
  Columns select(std::span<const std::size_t> rows) const;

  /// So many evenly spaced rows, from the first on.
  Columns spaced_rows(std::size_t count) const;

  bool operator==(const Columns&) const = default;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<double> values_;
};

/// `count` consecutive indices, from `first` on.
std::vector<std::size_t> indices(std::size_t count, std::size_t first = 0);

}  // namespace fleettwin
