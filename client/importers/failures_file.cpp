#include "client/importers/failures_file.h"

#include "client/importers/table/input_table.h"

namespace fleettwin {

Imported<v1::BacktestFleetRequest::Failure> read_failures_file(const std::filesystem::path& file,
                                                               const FileOptions& options) {
  InputTable table(file, {{"tail", "failure_flight", "control_point"}, 2}, options);
  const auto tail = table.require("tail");
  const auto failure_flight = table.require("failure_flight", Quantity::kCount);
  const auto control_point = table.find("control_point");

  Imported<v1::BacktestFleetRequest::Failure> failures;
  while (table.next()) {
    failures.lines.push_back(table.line());
    auto& failure = failures.items.emplace_back();
    failure.set_tail(table.name(tail));
    failure.set_control_point(table.name(control_point));
    failure.set_failure_flight(table.number(failure_flight));
  }
  return failures;
}

}  // namespace fleettwin
