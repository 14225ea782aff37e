#include "server/twin/facts/kinds/flight.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/store/compression.h"
#include "server/twin/facts/flight_packing.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

class FlightRules final : public FactRules {
 public:
  FlightRules()
      : FactRules({FactKind::kFlight, v1::Fact::FLIGHT, v1::Fact::kFlight, "flight",
                   FactScope::kFlight}) {}

  // A listing without loads reads no body, and gives only the identity.
  void export_body(const Fact& stored, v1::Fact& exported) const override {
    v1::Flight& flight = *exported.mutable_flight();
    flight = stored.body.empty() ? v1::Flight() : read_flight(stored);
    flight.set_tail(stored.identity.tail);
    flight.set_number(stored.identity.flight);
    for (v1::Channel& channel : *flight.mutable_channels()) {
      // Constant samples are stored as one, but an import needs two.
      if (channel.samples().values_size() == 1) {
        channel.mutable_samples()->add_values(channel.samples().values(0));
      }
    }
  }

  Identity identity_of(const v1::Fact& exported) const override {
    return {kind, exported.flight().tail(), exported.flight().number()};
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const override {
    auto whole = FlightAssembler().add(exported.flight(), *batch.record().model, field);
    if (!whole) {
      (field / "continues").refuse("must not be set, as the flight must be whole");
    }
    offer_flight(batch, {*std::move(whole), field}, true);
  }

  // Another version of Zstandard may compress the same flight to other bytes.
  bool is_same_body(std::string_view first, std::string_view second) const override {
    return first == second || decompress(first) == decompress(second);
  }

  // Stored flights have only the channels that the fleet read when they came.
  void check_definition(const JournalReader& journal, const FleetRecord& fleet,
                        const FleetModel& changed) const override {
    const FleetModel& before = *fleet.model;
    for (std::size_t i = 0; i < changed.control_points.size(); ++i) {
      const ControlPoint& point = changed.control_points[i];
      if (std::ranges::count(before.control_points, point.name, &ControlPoint::name) > 0 &&
          std::ranges::count(before.channels, point.channel) == 0 &&
          journal.has_any(fleet.id, kind)) {
        (Field("definition.control_points")[i] / "stress.channel")
            .refuse(
                fmt::format("no stored flight has the channel {}, so {} would lose its history; "
                            "add a new control point for it",
                            quote(point.channel), quote(point.name)),
                Code::kFailedPrecondition);
      }
    }
  }
};

}  // namespace

const FactRules& flight_rules() {
  static const FlightRules rules;
  return rules;
}

PreparedFlight::PreparedFlight(v1::Flight flight, Field path)
    : identity{FactKind::kFlight, flight.tail(), flight.number()}, field(std::move(path)) {
  for (const v1::Channel& channel : flight.channels()) {
    channels.push_back(channel.name());
  }
  body = compress(pack_flight(std::move(flight)));
}

bool offer_flight(WriteBatch& batch, const PreparedFlight& flight, bool is_correction) {
  const Identity& identity = flight.identity;
  if (batch.record().tail(identity.tail, flight.field / "tail").retired &&
      identity.flight > batch.journal().last_flight(batch.record().id, identity.tail)) {
    (flight.field / "tail")
        .refuse(fmt::format("tail {} is retired, so it cannot fly flight {}; reinstate it first",
                            quote(identity.tail), identity.flight),
                Code::kFailedPrecondition);
  }
  // The definition may have changed since the flight's first part.
  for (const std::string& channel : flight.channels) {
    batch.record().model->find_channel(channel, flight.field / "channels");
  }
  return batch.offer(identity, flight.body, is_correction, flight.field);
}

v1::Flight read_flight(const Fact& stored) {
  return unpack_flight(decompress(stored.body));
}

}  // namespace fleettwin
