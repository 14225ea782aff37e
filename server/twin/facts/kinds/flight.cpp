#include "server/twin/facts/kinds/flight.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/store/compression.h"
#include "server/twin/facts/flight_packing.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

// The number in a body is the one that the flight first had. The statistics are left out so that a
// flight whose peaks and valleys are stored is the same whether or not its samples were seen.
std::string loads_and_times(std::string_view body) {
  v1::Flight flight = unpack_flight(decompress(body));
  flight.clear_tail();
  flight.clear_number();
  for (v1::Channel& channel : *flight.mutable_channels()) {
    if (channel.has_samples()) {
      channel.mutable_samples()->clear_statistics();
    }
  }
  return flight.SerializeAsString();
}

// An exported flight has only its peaks and valleys, so its statistics cannot be taken anew.
void copy_statistics(const v1::Flight& exported, const Field& field, v1::Flight& flight) {
  for (v1::Channel& channel : *flight.mutable_channels()) {
    if (!channel.has_samples()) {
      continue;
    }
    channel.mutable_samples()->clear_statistics();
    const auto given = std::ranges::find(exported.channels(), channel.name(), &v1::Channel::name);
    if (given != exported.channels().end() && given->samples().has_statistics()) {
      const v1::SampleStatistics& raw = given->samples().statistics();
      const Field place =
          (field / "channels")[given - exported.channels().begin()] / "samples.statistics";
      (place / "count").positive(static_cast<double>(raw.count()));
      for (const float value : {raw.resolution(), raw.largest_step(), raw.von_neumann_ratio()}) {
        place.within(value, 0, std::numeric_limits<float>::max());
      }
      *channel.mutable_samples()->mutable_statistics() = raw;
    }
  }
}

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
        if (!channel.samples().on_ground().empty()) {
          channel.mutable_samples()->add_on_ground(channel.samples().on_ground(0));
        }
      }
    }
  }

  Identity identity_of(const v1::Fact& exported) const override {
    return {kind, exported.flight().tail(), exported.flight().number()};
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const override {
    if (exported.flight().withdrawn()) {
      const Identity identity = identity_of(exported);
      if (batch.journal().versions(batch.record().id, identity).empty()) {
        (field / "withdrawn").refuse("must be of a stored flight");
      }
      batch.offer(identity, kWithdrawnFlight, true, field);
      return;
    }
    auto whole = FlightAssembler().add(exported.flight(), *batch.record().model, field);
    if (!whole) {
      (field / "continues").refuse("must not be set, as the flight must be whole");
    }
    copy_statistics(exported.flight(), field, *whole);
    offer_flight(batch, {*std::move(whole), field}, true);
  }

  // Another version of Zstandard may compress the same flight to other bytes.
  bool is_same_body(std::string_view first, std::string_view second) const override {
    return first == second || (!is_vacated(first) && !is_vacated(second) &&
                               loads_and_times(first) == loads_and_times(second));
  }

  bool is_vacated(std::string_view body) const override { return body == kWithdrawnFlight; }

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
  v1::Flight flight;
  if (stored.body == kWithdrawnFlight) {
    flight.set_withdrawn(true);
  } else {
    flight = unpack_flight(decompress(stored.body));
  }
  flight.set_tail(stored.identity.tail);
  flight.set_number(stored.identity.flight);
  return flight;
}

}  // namespace fleettwin
