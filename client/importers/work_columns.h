#pragma once

#include <optional>

#include "client/importers/table/input_table.h"

namespace fleettwin {

/// The columns that inspections, repairs and part changes share: where in a tail's service each
/// lies, and who did it.
class WorkColumns {
 public:
  /// The layout of such a file, with its own columns after the shared ones.
  static Layout layout(std::vector<std::string> own);

  /// With `needs_place`, the file and each row must give a flight, hours or a date.
  WorkColumns(InputTable& table, bool needs_place);

  const std::optional<InputTable::Column>& after_flight() const { return after_flight_; }

  template <class Fact>
  void read(InputTable& table, Fact& fact) const {
    const bool has_flight = !table.text(after_flight_).empty();
    const bool has_hours = !table.text(hours_).empty();
    if (has_flight || (needs_place_ && !hours_ && !date_)) {
      fact.set_after_flight(table.whole_number(after_flight_.value(), 0));
    } else if (needs_place_ && !has_hours && table.text(date_).empty()) {
      table.refuse_row("this row gives no after_flight, airframe_hours or date");
    }
    if (has_hours) {
      fact.set_airframe_hours(table.not_negative(hours_.value()));
    }
    if (const auto date = read_day(table, has_flight && needs_place_)) {
      *fact.mutable_date() = *date;
    }
    fact.set_inspector(table.name(inspector_));
    fact.set_work_order(table.name(work_order_));
    fact.set_remarks(table.name(remarks_));
  }

 private:
  std::optional<google::protobuf::Timestamp> read_day(InputTable& table, bool is_optional) const;

  bool needs_place_;
  std::optional<InputTable::Column> after_flight_;
  std::optional<InputTable::Column> hours_;
  std::optional<InputTable::Column> date_;
  std::optional<InputTable::Column> inspector_;
  std::optional<InputTable::Column> work_order_;
  std::optional<InputTable::Column> remarks_;
};

}  // namespace fleettwin
