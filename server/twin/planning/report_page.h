#pragma once

#include <string>
#include <vector>

#include "fleettwin/v1/life.pb.h"
#include "fleettwin/v1/risk.pb.h"
#include "fleettwin/v1/usage.pb.h"

namespace fleettwin {

/// What every page of a report says.
struct ReportBasis {
  std::string fleet;
  std::string length_unit;
  double limit = 0;
  bool has_defined_baseline = false;
  /// Such as "revision 2 (record 415), checksum 1f09c3aa".
  std::string definition;
  std::uint64_t sequence = 0;
  /// When the report was written, in seconds since 1970.
  std::int64_t written_at = 0;
};

/// What is reported of one tail.
struct TailReport {
  v1::InspectionPlan::Due due;
  v1::RemainingLife life;
  v1::TailUsage usage;
  /// For each control point, only its name, its damage and its records.
  std::vector<v1::ControlPointTwin> records;
};

/// An HTML document with one printed page for each tail.
std::string report_html(const ReportBasis& basis, const std::vector<TailReport>& tails);

}  // namespace fleettwin
