#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "fleettwin/v1/risk.pb.h"
#include "server/twin/answers/service_clock.h"

namespace fleettwin {

// A day is the time of its midnight.

/// A request's Scheduling, checked, with its defaults filled in.
struct Calendar {
  /// Throws an Error that names a field under "scheduling".
  Calendar(const v1::Scheduling& given, const FleetRecord& fleet);

  std::int64_t start;
  /// The day after its last.
  std::int64_t end;
  /// By tail, the name of each by its day.
  std::map<std::string, std::map<std::int64_t, std::string>> booked_checks;
  std::optional<v1::Scheduling::Deferral> deferral;
};

/// The days on which the hangar has room for an inspection.
class Hangar {
 public:
  explicit Hangar(const v1::Planning::Hangar& given)
      : capacity_(given.has_capacity() ? given.capacity() : UINT32_MAX),
        stay_((given.has_days() ? given.days() : 1) * kOneDay) {}

  /// In seconds.
  std::int64_t stay() const { return stay_; }

  bool has_room(std::int64_t day) const;
  void book(std::int64_t day);

  /// The last day with room from `first` to `last`, or else the first one after those.
  std::int64_t best_day(std::int64_t first, std::int64_t last) const;

 private:
  std::uint32_t capacity_;
  std::int64_t stay_;
  std::map<std::int64_t, std::uint32_t> tails_by_day_;
};

/// A check that an inspection could join.
struct CheckDay {
  std::int64_t day = 0;
  std::string name;
};

/// A tail's booked and recurring checks from `first` to `last`, the latest first. Being grounded
/// has put its flights off by `delay` seconds.
std::vector<CheckDay> checks_between(const Calendar& calendar, const v1::Planning& planning,
                                     const TailTwin& twin, const ServiceClock& clock,
                                     std::int64_t delay, std::int64_t first, std::int64_t last);

}  // namespace fleettwin
