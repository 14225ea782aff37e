#pragma once

#include <optional>
#include <string_view>

#include "client/importers/table/input_table.h"
#include "fleettwin/v1/service_history.pb.h"

namespace fleettwin {

using MissionShares = google::protobuf::RepeatedPtrField<v1::MissionShare>;

/// A mix such as "circuits=3; touring=1", "circuits 70%, touring 30%" or one mission's name. Absent
/// if some missions have shares and others have none.
std::optional<MissionShares> read_mission_mix(std::string_view text);

/// The columns of a period of prior service.
class PeriodColumns {
 public:
  /// With `is_required`, the file must have a column of hours or of flights.
  PeriodColumns(InputTable& table, bool is_required);

  /// Absent if the row's cells are all empty.
  std::optional<v1::ServicePeriod> read(InputTable& table) const;

  /// Whether there is a column by which two periods of one tail could differ.
  bool can_differ() const { return severity_ || missions_ || start_ || end_; }

 private:
  std::optional<InputTable::Column> hours_;
  std::optional<InputTable::Column> flights_;
  std::optional<InputTable::Column> severity_;
  std::optional<InputTable::Column> severity_sd_;
  std::optional<InputTable::Column> missions_;
  std::optional<InputTable::Column> start_;
  std::optional<InputTable::Column> end_;
};

}  // namespace fleettwin
