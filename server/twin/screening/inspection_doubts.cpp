#include "server/twin/screening/inspection_doubts.h"

#include <fmt/core.h>

namespace fleettwin {
namespace {

// With fewer recorded flights the loads are not known, and the inspection teaches nothing anyway.
constexpr std::uint32_t kLeastRecorded = 10;
// An inspection is often reported before the last few downloads.
constexpr std::uint32_t kUsualBacklog = 20;

}  // namespace

std::vector<v1::Doubt> doubts_about(const v1::Inspection& inspection, const FleetModel& model,
                                    std::uint32_t last_recorded) {
  const ControlPoint& point =
      model.control_points[model.find_control_point(inspection.control_point(), Field(""))];
  std::vector<v1::Doubt> doubts;
  const auto add = [&](v1::Doubt::Kind kind, const std::string& reason) {
    if (!model.screening.skipped.has(static_cast<Check>(kind))) {
      doubts.emplace_back().set_kind(kind);
      doubts.back().set_reason(reason);
    }
  };
  // Sensors report flights that no recorder does.
  if (last_recorded >= kLeastRecorded && point.model().sensors().empty() &&
      inspection.after_flight() > last_recorded + std::max(kUsualBacklog, last_recorded / 4)) {
    add(v1::Doubt::AHEAD_OF_FLIGHTS,
        fmt::format("it follows flight {}, but the last recorded one is {}: are these hours?",
                    inspection.after_flight(), last_recorded));
  }
  if (inspection.size_bound() != v1::LESS_THAN &&
      inspection.crack_size() - 2 * inspection.sd() > point.largest_critical_size) {
    add(v1::Doubt::BEYOND_CRITICAL,
        fmt::format("{} is beyond the critical size of {:.3g}: is it in another unit?",
                    inspection.crack_size(), point.largest_critical_size));
  }
  return doubts;
}

}  // namespace fleettwin
