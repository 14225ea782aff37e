#pragma once

#include <array>
#include <string>

#include "client/cli/options/command_line.h"
#include "fleettwin/v1/fact.pb.h"

namespace fleettwin::cli {

/// The cells of the audit trail that depend on a fact's kind.
struct AuditCells {
  std::string tail;
  std::string flight;
  std::string control_point;
  std::string content;
};

/// All that the command line knows of one kind of fact that people record.
struct FactKind {
  v1::Fact::BodyCase body;
  /// What its files hold, for the help of `import`. Null if it has none.
  const char* file_contents;
  /// Adds its own commands to `root`, and its import to `import`.
  void (*add_commands)(CommandGroup root, CommandGroup import);
  AuditCells (*audit_cells)(const v1::Fact& fact);
};

// Each is beside its commands in this folder.
FactKind prior_service_kind();
FactKind logbook_kind();
FactKind flight_kind();
FactKind review_kind();
FactKind inspection_kind();
FactKind repair_kind();
FactKind part_kind();
FactKind reading_kind();

/// In the order of --help.
inline auto fact_kinds() {
  return std::array{prior_service_kind(), logbook_kind(), flight_kind(), review_kind(),
                    inspection_kind(),    repair_kind(),  part_kind(),   reading_kind()};
}

}  // namespace fleettwin::cli
