#pragma once

#include <string>
#include <vector>

#include "fleettwin/v1/definition.pb.h"

namespace fleettwin {

/// A table of a definition whose repeated rows were merged.
struct MergedTable {
  /// Such as "control_points[0].crack.geometry.table".
  std::string path;
  std::vector<std::string> columns;
  /// For each row that is left, which row it was.
  std::vector<int> rows;
  /// What was done, for the user.
  std::string note;
};

/// A published table can give one size twice, as its sizes are rounded. Of such rows, this keeps
/// the value that gives the shorter life. A table that has no such side is left for the server to
/// refuse, as is any other fault.
std::vector<MergedTable> merge_repeated_rows(v1::FleetDefinition& definition);

}  // namespace fleettwin
