#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "client/importers/table/input_table.h"
#include "fleettwin/v1/definition.pb.h"
#include "fleettwin/v1/loads.pb.h"
#include "models/loads/cycle.h"

namespace fleettwin {

/// The channels that the fleet's control points read, each once.
std::vector<std::string> channels_of(const v1::FleetDefinition& fleet);

/// The columns that hold loads, in either of their two forms.
class LoadColumns {
 public:
  LoadColumns(InputTable& table, const v1::FleetDefinition& fleet);

  bool are_samples() const { return !samples_.empty(); }
  void append_row(InputTable& table, v1::Flight& flight);

 private:
  using Column = InputTable::Column;

  void find_cycles(InputTable& table, Quantity load);
  void find_samples(InputTable& table, Quantity load);
  void append_samples(InputTable& table, v1::Flight& flight);
  Cycle read_cycle(InputTable& table) const;
  const std::string& read_channel(InputTable& table) const;
  void check_unit(InputTable& table, Column column, const std::string& channel);

  std::vector<std::string> channels_;
  /// Whether the channel "stress" is in the fleet's unit of stress.
  bool has_stresses_;
  std::map<std::string, Column> samples_;
  std::optional<Column> on_ground_;
  Column count_ = 0;
  Column range_ = 0;
  Column level_ = 0;
  bool is_ratio_ = false;
  std::optional<Column> channel_;
  /// By channel, the last unit that suited it.
  std::map<std::string, std::string> checked_units_;
};

}  // namespace fleettwin
