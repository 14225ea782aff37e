#pragma once

#include <string>
#include <vector>

#include "client/cli/output/table.h"
#include "client/cli/output/wording.h"

namespace fleettwin::cli {

/// The columns of a period of prior service, as `import tails` reads them.
inline std::vector<Table::Heading> period_headings() {
  return {"prior_hours",          "prior_flights",         "severity",
          "severity_sd",          text_column("missions"), text_column("start_date"),
          text_column("end_date")};
}

inline std::vector<std::string> period_cells(const v1::ServicePeriod& period) {
  return {if_given(period.has_hours(), period.hours()),
          if_given(period.has_flights(), period.flights()),
          if_given(period.has_severity(), period.severity()),
          if_given(period.has_severity_sd(), period.severity_sd()),
          describe(period.mission_mix()),
          if_given(period.has_start_date(), time_text(period.start_date())),
          if_given(period.has_end_date(), time_text(period.end_date()))};
}

}  // namespace fleettwin::cli
