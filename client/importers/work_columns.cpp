#include "client/importers/work_columns.h"

namespace fleettwin {

Layout WorkColumns::layout(std::vector<std::string> own) {
  own.insert(own.begin(), {"tail", "after_flight", "control_point", "airframe_hours", "date"});
  return {.columns = std::move(own), .essential = 2, .alternatives = {"date", "airframe_hours"}};
}

WorkColumns::WorkColumns(InputTable& table, bool needs_place)
    : needs_place_(needs_place),
      after_flight_(table.find("after_flight", Quantity::kCount)),
      hours_(table.find("airframe_hours", Quantity::kDuration)),
      date_(after_flight_ && needs_place ? table.find_aside("date")
                                         : table.find("date", Quantity::kDate)),
      inspector_(table.find_aside("inspector")),
      work_order_(table.find_aside("work_order")),
      remarks_(table.find_aside("remarks")) {
  if (needs_place && !after_flight_ && !hours_ && !date_) {
    after_flight_ = table.require("after_flight", Quantity::kCount);
    table.refuse_row("a column airframe_hours or date may stand for after_flight");
  }
}

std::optional<google::protobuf::Timestamp> WorkColumns::read_day(InputTable& table,
                                                                 bool is_optional) const {
  if (!date_ || table.text(date_).empty()) {
    return std::nullopt;
  }
  return is_optional ? table.date_if_clear(*date_) : table.date(*date_);
}

}  // namespace fleettwin
