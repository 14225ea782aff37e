#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include <map>
#include "client/importers/table/conventions.h"
#include "client/importers/table/extent.h"
#include "client/importers/table/faults.h"
#include "client/importers/table/fill_down.h"
#include "client/importers/table/heading.h"
#include "client/importers/table/values/bounds.h"
#include "client/importers/table/values/units.h"

namespace fleettwin {

/// A table in a text file or a workbook, however it was saved. Find the columns first, and then
/// read the rows.
///
/// A bad cell is recorded and gives a stand-in value, so that one pass finds every fault. Ask
/// is_sound() before using a row.
class InputTable {
 public:
  using Column = std::size_t;

  /// Numbers come in the units of `system`. Throws FileError if there is no table to read.
  InputTable(const std::filesystem::path& file, const Layout& layout, FileOptions options,
             UnitSystem system = UnitSystem::kSi);
  InputTable(const InputTable&) = delete;
  InputTable& operator=(const InputTable&) = delete;

  /// Say this before finding a size. Unless it is known, a column of total lengths is a fault.
  void set_size_meaning(SizeMeaning meaning) { size_meaning_ = meaning; }

  std::optional<Column> find(const std::string& name, Quantity quantity = Quantity::kText);
  Column require(const std::string& name, Quantity quantity = Quantity::kText);
  /// Finds a column of text or dates that only annotates a row. Its cells are checked as those of a
  /// column that is not read, for signs that the row means something else.
  std::optional<Column> find_aside(const std::string& name);
  /// Finds a column that goes with another, as an sd does, and has its unit unless it names one.
  std::optional<Column> find_like(const std::string& name, std::optional<Column> of);
  bool has(const std::string& name, Quantity quantity = Quantity::kText) const {
    return !matches(name, quantity).empty();
  }
  const std::vector<Heading>& headings() const { return headings_; }
  bool is_read(Column column) const { return column < uses_.size() && uses_[column].has_value(); }
  /// Marks a column that the caller has picked by itself as read, as text.
  void claim(Column column, const std::string& name) { uses_.at(column) = ColumnUse{name}; }
  /// The user's flags.
  const FileOptions& options() const { return options_; }
  /// Lets an empty tail, and an empty flight if `fills_flight`, stand for the one above, where
  /// FillDown finds that safe.
  void fill_down(Column tail, Column flight, bool fills_flight);

  /// Moves to the next row, and returns false after the last. Throws the faults of the header
  /// before the first row, and all others after the last.
  bool next();
  /// The same, but leaves the rows' faults in faults().
  bool next_leaving_faults();
  std::size_t line() const { return row_.line; }
  bool is_sound() const { return faulty_.empty(); }
  Faults& faults() { return faults_; }
  void note(const std::string& text) const { options_.on_note(faults_.file(), text); }

  /// Only the first note of each kind is given.
  void note_once(const std::string& kind, const std::string& text);

  /// How many cells the row has, which may be more than the header.
  std::size_t width() const { return row_.cells.size(); }
  /// Empty if there is no such column.
  const std::string& text(std::optional<Column> column) const;
  /// The same without the apostrophe that keeps an exported name from being a formula.
  std::string name(std::optional<Column> column) const;
  /// The same as folded_name() gives it.
  std::string word(std::optional<Column> column) const { return folded_name(text(column)); }
  double number(Column column);
  /// The same for a crack's size, whose cell may give a bound, as "<0.5" does.
  std::pair<Bound, double> size(Column column);
  /// Records a fault if another cell of the row says that this size or range is twice or half of
  /// one.
  void check_extent_beside(Column column);
  /// The unit that the cell, its row or its column states. Empty if none does.
  std::string_view stated_unit(Column column) const;
  double not_negative(Column column);
  std::uint32_t whole_number(Column column, std::uint32_t least);
  google::protobuf::Timestamp date(Column column);
  /// The same for a date that the row can do without. One that is in doubt is left out, with a
  /// note.
  std::optional<google::protobuf::Timestamp> date_if_clear(Column column);

  /// Whether the row reads as well with a decimal comma between this cell and the next, because the
  /// one after those is a number that nothing reads.
  bool may_be_split(Column column) const;

  /// Records "<heading> <reason>, not <cell>", unless the cell has a fault already.
  void refuse(Column column, std::string_view reason);
  /// Whether the cell repeats a merged one from the row above.
  bool is_merged(Column column) const {
    return column < width() && row_.cells[column].is_from_above;
  }
  /// For a value that must not stand for several rows, such as a count.
  void refuse_if_merged(Column column);
  /// Records a fault of this row, or of the header before the first.
  void refuse_row(const std::string& reason, const std::string& kind = "");

 private:
  struct ColumnUse {
    std::string name;
    Quantity quantity = Quantity::kText;
    /// Empty if none was given.
    std::string unit;
    double factor = 1;
    /// The column whose unit it has where it names none.
    std::optional<Column> unit_source;
    /// The first lines on which a cell had no unit, and one other than the fleet's.
    std::size_t unitless_line = 0;
    std::size_t converted_line = 0;
    /// 0.5 for total lengths and 2 for amplitudes, and whether the user chose it.
    double scale = 1;
    bool is_scale_given = false;
  };

  std::vector<Column> matches(const std::string& name, Quantity quantity) const;
  std::optional<Column> find_beside(const std::string& name, Quantity quantity,
                                    std::optional<Column> unit_source);
  /// Whether it is read, and not as the one that `--column unused=HEADING` names.
  bool is_used(Column column) const { return is_read(column) && column != unused_; }
  void read_unit_row();
  void choose_unit(Column column, ColumnUse& use);
  void apply_unit(const Heading& heading, ColumnUse& use);
  void choose_scale(Column column, Extent extent, ColumnUse& use);
  void choose_length_scale(Column column, Extent extent, ColumnUse& use);
  std::string doubt_of_extent(std::string_view text, const ColumnUse& use) const;
  void check_preamble(const ColumnUse& use);
  void finish_header();
  bool read_row();
  void check_width();
  void check_cells();
  /// Empty if its caveat does no harm in that column.
  std::string fault_of(const Cell& cell, const ColumnUse& use) const;
  bool continues_row_above() const;
  /// Throws CellFault.
  const google::protobuf::Timestamp& convert_date(Column column);
  double convert(Column column, std::string_view cell);
  double factor_of(Column column, std::string_view unit);
  void check_unitless(ColumnUse& use);
  void record(Column column, const CellFault& fault);

  FileOptions options_;
  UnitSystem system_;
  FoundTable found_;
  Conventions conventions_;
  Faults faults_;
  std::vector<Heading> headings_;
  std::vector<std::optional<ColumnUse>> uses_;
  /// The names of those that find_aside() has found.
  std::map<Column, std::string> asides_;
  /// A column that gives each row's unit.
  std::optional<Column> unit_column_;
  std::optional<Column> unused_;
  SizeMeaning size_meaning_ = SizeMeaning::kUnknown;
  std::vector<FillDown> filled_;
  std::set<std::string> noted_;

  std::unique_ptr<Records> rows_;
  Record row_;
  /// The line of a row of units under the header.
  std::size_t unit_line_ = 0;
  std::size_t row_count_ = 0;
  std::set<Column> faulty_;
  std::pair<std::string, google::protobuf::Timestamp> last_date_;
};

}  // namespace fleettwin
