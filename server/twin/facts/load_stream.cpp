#include "server/twin/facts/load_stream.h"

#include <fmt/core.h>

#include "proto/resource_name.h"
#include "proto/suggestion.h"
#include "server/twin/facts/flight_packing.h"

namespace fleettwin {
namespace {

struct Completed {
  Identity identity;
  std::string body;
  Field field;
  std::shared_ptr<const FlightTotals> totals;
  std::vector<std::string> channels;
};

void offer_flight(Draft& draft, const Completed& flight, const FleetModel& summed_by,
                  bool is_correction) {
  const Identity& identity = flight.identity;
  if (draft.record().tail(identity.tail, flight.field / "tail").retired &&
      identity.flight > draft.journal().last_flight(draft.record().id, identity.tail)) {
    (flight.field / "tail")
        .refuse(fmt::format("tail {} is retired, so it cannot fly flight {}; reinstate it first",
                            quote(identity.tail), identity.flight),
                Code::kFailedPrecondition);
  }
  // The definition may have changed since the flight's first part.
  for (const std::string& channel : flight.channels) {
    draft.record().model->find_channel(channel, flight.field / "channels");
  }
  if (draft.offer(identity, flight.body, is_correction, flight.field) &&
      draft.record().model.get() == &summed_by) {
    draft.changes().back().totals = flight.totals;
  }
}

Completed complete(v1::Flight flight, const Field& field) {
  Completed completed{{FactKind::kFlight, flight.tail(), flight.number()}, {}, field};
  for (const v1::Channel& channel : flight.channels()) {
    completed.channels.push_back(channel.name());
  }
  completed.body = pack_flight(std::move(flight));
  return completed;
}

}  // namespace

void offer_whole_flight(Draft& draft, const v1::Flight& flight, const Field& field) {
  const FleetModel& model = *draft.record().model;
  std::optional<v1::Flight> whole = FlightAssembler().add(flight, model, field);
  if (!whole) {
    (field / "continues").refuse("must not be set, as the flight must be whole");
  }
  offer_flight(draft, complete(*std::move(whole), field), model, true);
}

v1::StreamLoadsResponse LoadStream::take(const v1::StreamLoadsRequest& request) {
  if (fleet_.empty()) {
    fleet_ = parse_fleet_name(request.parent(), "parent");
  } else if (!request.parent().empty() && parse_fleet_name(request.parent(), "parent") != fleet_) {
    Field("parent").refuse("must not change within a stream");
  }

  // The checks that cost time need no lock.
  const FleetRecord fleet = ledger_->fleet(fleet_);
  fleet_id_ = fleet_id_.value_or(fleet.id);
  const bool sums_now = !request.validate_only() && !fleet.model->has_carryover();
  std::vector<Completed> completed;
  schedule_([&] {
    for (int i = 0; i < request.flights_size(); ++i) {
      const Field field = Field("flights")[i];
      fleet.tail(request.flights(i).tail(), field / "tail");
      if (auto flight = assembler_.add(request.flights(i), *fleet.model, field)) {
        auto totals = sums_now
                          ? std::make_shared<FlightTotals>(FlightTotals::of(*flight, *fleet.model))
                          : nullptr;
        completed.push_back(complete(*std::move(flight), field));
        completed.back().totals = std::move(totals);
      }
    }
  });

  v1::StreamLoadsResponse response;
  for (std::size_t i = 0; !request.validate_only() && i < completed.size(); ++i) {
    auto* acknowledged = response.add_acknowledged();
    acknowledged->set_tail(completed[i].identity.tail);
    acknowledged->set_number(completed[i].identity.flight);
  }
  const auto offer_all = [&](Draft& draft) {
    if (draft.record().id != fleet_id_) {
      Field("parent").refuse("the fleet was deleted after this stream began", Code::kNotFound);
    }
    for (const Completed& flight : completed) {
      offer_flight(draft, flight, *fleet.model, request.correction());
    }
  };
  *response.mutable_receipt() =
      ledger_->write(fleet_, request.validate_only(), offer_all, sender_).receipt;
  return response;
}

}  // namespace fleettwin
