#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "fleettwin/v1/screening.pb.h"
#include "models/screening/baseline.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

/// A flight that does not count as it was recorded.
struct ExcludedFlight {
  std::uint32_t number = 0;
  /// Empty if it is voided, and not in quarantine.
  Checks failed;

  bool operator==(const ExcludedFlight&) const = default;
};

/// The verdicts on one tail's flights. They follow from the flights, their reviews and the fleet's
/// baseline, and not from the order in which those came. Cheap to copy.
class TailScreening {
 public:
  TailScreening() = default;
  explicit TailScreening(FlightProfiles flights) : flights_(std::move(flights)) {}

  /// Takes in the tail's changes up to `fleet`, and reads from the journal what they do not carry.
  /// judge() must follow.
  void update(const JournalReader& journal, const FleetRecord& fleet, const std::string& tail,
              std::span<const Change> changes);
  /// Judges the flights that have changed, or all if a baseline has.
  void judge(std::shared_ptr<const Baseline> fleet, const ScreeningOptions& options);

  const FlightProfiles& flights() const { return flights_; }
  /// The pointer changes only with the value. It is null before the first update().
  const std::shared_ptr<const Baseline>& baseline() const { return baseline_; }
  const Baseline& fleet_baseline() const { return *fleet_; }

  /// The release or the voiding of a flight that is in force, or null.
  const v1::FlightReview* review_of(const FlightEntry& flight) const;
  v1::FlightSummary::Status status_of(const FlightEntry& flight) const;
  /// In order of number.
  std::vector<ExcludedFlight> excluded() const;
  /// Of the flight at that place, in words.
  google::protobuf::RepeatedPtrField<v1::Doubt> doubts_at(std::size_t place,
                                                          const FleetModel& model) const;

 private:
  using Reviews = std::map<std::uint32_t, v1::FlightReview>;

  FlightProfiles flights_;
  std::shared_ptr<const Reviews> reviews_;
  std::shared_ptr<const Baseline> baseline_;
  std::shared_ptr<const Baseline> fleet_;
  /// Of the first `judged_` flights, those that fail a check, whether reviewed or not.
  std::vector<ExcludedFlight> doubtful_;
  std::size_t judged_ = 0;
};

}  // namespace fleettwin
