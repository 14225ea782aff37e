#include "server/twin/facts/load_stream.h"

#include "proto/resource_name.h"
#include "server/twin/facts/kinds/flight.h"
#include "server/twin/screening/stored_flight.h"

namespace fleettwin {

v1::StreamLoadsResponse LoadStream::take(const v1::StreamLoadsRequest& request) {
  if (fleet_.empty()) {
    fleet_ = parse_fleet_name(request.parent(), "parent");
  } else if (!request.parent().empty() && parse_fleet_name(request.parent(), "parent") != fleet_) {
    Field("parent").refuse("must not change within a stream");
  }

  // Checking, profiling, summing and compressing take time, so they come before the write lock.
  const FleetRecord fleet = writer_->catalog().fleet(fleet_);
  fleet_id_ = fleet_id_.value_or(fleet.id);
  const bool sums_now = !request.validate_only() && !fleet.model->has_carryover();
  std::vector<PreparedFlight> completed;
  std::vector<std::shared_ptr<const FlightTotals>> totals;
  std::vector<std::shared_ptr<const FlightProfile>> profiles;
  std::vector<Identity> identities;
  execute_([&] {
    for (int i = 0; i < request.flights_size(); ++i) {
      const Field field = Field("flights")[i];
      fleet.tail(request.flights(i).tail(), field / "tail");
      if (auto flight = assembler_.add(request.flights(i), *fleet.model, field)) {
        profiles.push_back(std::make_shared<FlightProfile>(profile_flight(*flight, *fleet.model)));
        totals.push_back(
            sums_now && !has_impossible_loads(*profiles.back())
                ? std::make_shared<FlightTotals>(FlightTotals::of(*flight, *fleet.model))
                : nullptr);
        identities.push_back(completed.emplace_back(*std::move(flight), field).identity);
      }
    }
  });

  v1::StreamLoadsResponse response;
  for (std::size_t i = 0; !request.validate_only() && i < completed.size(); ++i) {
    auto* acknowledged = response.add_acknowledged();
    acknowledged->set_tail(completed[i].identity.tail);
    acknowledged->set_number(completed[i].identity.flight);
  }
  std::vector<Change> changes;
  const auto offer_all = [&](WriteBatch& batch) {
    if (batch.record().id != fleet_id_) {
      Field("parent").refuse("the fleet was deleted after this stream began", Code::kNotFound);
    }
    for (std::size_t i = 0; i < completed.size(); ++i) {
      // These hold only under the definition that they were made by.
      if (offer_flight(batch, completed[i], request.correction()) &&
          batch.record().model == fleet.model) {
        batch.changes().back().totals = totals[i];
        batch.changes().back().profile = profiles[i];
      }
    }
    changes = batch.changes();
  };
  *response.mutable_receipt() =
      writer_->write(fleet_, request.validate_only(), offer_all, recorded_by_).receipt;
  report_(fleet, changes, identities, *response.mutable_receipt());
  return response;
}

}  // namespace fleettwin
