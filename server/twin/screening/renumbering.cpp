#include "server/twin/screening/renumbering.h"

#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

constexpr std::string_view kMovedBy = ", moved by ";
constexpr std::size_t kLongestAuthor = 128;

class RenumberingOffer {
 public:
  RenumberingOffer(const Renumbering& plan, WriteBatch& batch, const std::string& recorded_by,
                   const Field& field)
      : plan_(plan),
        batch_(batch),
        recorded_by_(recorded_by),
        field_(field),
        before_(batch.record()) {}

  void move_flights() {
    const FlightProfiles& flights = plan_.stored->flights();
    std::map<std::uint32_t, Renumbering::Arrival> placed = plan_.arrivals;
    for (Fact& fact : current(FactKind::kFlight)) {
      const auto move = plan_.moves.find(fact.identity.flight);
      if (move != plan_.moves.end()) {
        const std::size_t place = flights.place_of(move->first);
        const auto channels = flights.channels(place);
        placed.try_emplace(
            move->second,
            Renumbering::Arrival{std::move(fact.body),
                                 std::make_shared<FlightProfile>(FlightProfile{
                                     flights[place], {channels.begin(), channels.end()}})});
      }
    }
    for (const auto& [from, to] : plan_.moves) {
      placed.try_emplace(from, kWithdrawnFlight, std::make_shared<FlightProfile>());
    }
    for (auto& [number, flight] : placed) {
      if (offer({FactKind::kFlight, plan_.tail, number}, std::move(flight.body))) {
        batch_.changes().back().profile = flight.profile;
        versions_[number] = batch_.record().sequence;
      }
    }
  }

  void move_reviews() {
    const FlightProfiles& flights = plan_.stored->flights();
    std::map<std::uint32_t, Fact> placed;
    v1::FlightReview reopened;
    reopened.set_decision(v1::FlightReview::REOPEN);
    for (Fact& fact : current(FactKind::kReview)) {
      const auto move = plan_.moves.find(fact.identity.flight);
      if (move == plan_.moves.end() ||
          plan_.stored->review_of(*flights.find(move->first)) == nullptr) {
        continue;
      }
      placed.try_emplace(move->first, Fact{.body = reopened.SerializeAsString()});
      if (!plan_.arrivals.contains(move->second)) {
        auto review = parse_body<v1::FlightReview>(fact);
        review.set_flight_sequence(versions_.contains(move->second)
                                       ? versions_.at(move->second)
                                       : flights.find(move->second)->version);
        fact.body = review.SerializeAsString();
        placed[move->second] = std::move(fact);
      }
    }
    for (auto& [number, fact] : placed) {
      fact.identity = {FactKind::kReview, plan_.tail, number};
      offer_moved(std::move(fact));
    }
  }

  void move_point_facts() {
    std::multimap<std::uint32_t, std::pair<Fact, std::string>> in_force;
    for (const FactRules* rules : fact_kinds()) {
      const PointRules* point = find_point_rules(rules->kind);
      for (Fact& fact : point != nullptr ? current(rules->kind) : std::vector<Fact>()) {
        if (auto withdrawal = point->withdrawal_of(fact)) {
          const std::uint32_t flight = fact.identity.flight;
          in_force.emplace(flight, std::pair(std::move(fact), *std::move(withdrawal)));
        }
      }
    }
    std::map<Identity, Fact> placed;
    std::pair<std::uint32_t, std::uint32_t> last_move;
    for (auto& [flight, entry] : in_force) {
      auto& [fact, withdrawal] = entry;
      if (flight != last_move.first) {
        last_move = {flight, std::max(place_after(flight), last_move.second + 1)};
      }
      if (last_move.second != flight) {
        placed.try_emplace(fact.identity, Fact{fact.identity, std::move(withdrawal)});
        fact.identity.flight = last_move.second;
        placed[fact.identity] = fact;
      }
    }
    for (auto& [identity, fact] : placed) {
      offer_moved(std::move(fact));
    }
  }

 private:
  // From the first flight that moves.
  std::vector<Fact> current(FactKind kind) const {
    return plan_.moves.empty()
               ? std::vector<Fact>()
               : batch_.journal().current(
                     before_.id, {kind, before_.sequence, plan_.tail, plan_.moves.begin()->first});
  }

  // What is recorded beyond the last stored flight may have counted the late ones already, so it
  // moves only as far as it must to stay after that flight.
  std::uint32_t place_after(std::uint32_t flight) const {
    const auto& [from, to] = *std::prev(plan_.moves.upper_bound(flight));
    return flight > plan_.stored->flights().last_number() ? std::max(flight, to)
                                                          : flight + (to - from);
  }

  bool offer(const Identity& identity, std::string body) {
    field_.within(identity.flight, 1, kLastFlightNumber);
    return batch_.offer(identity, std::move(body), true, field_);
  }

  // A moved fact keeps its author.
  void offer_moved(Fact fact) {
    const std::string author = fact.recorded_by.substr(0, fact.recorded_by.find(kMovedBy));
    const std::string both = author + std::string(kMovedBy) + recorded_by_;
    batch_.attribute(author.empty() || both.size() > kLongestAuthor ? recorded_by_ : both,
                     microseconds_now());
    offer(fact.identity, std::move(fact.body));
  }

  const Renumbering& plan_;
  WriteBatch& batch_;
  const std::string& recorded_by_;
  const Field& field_;
  FleetRecord before_;
  /// Of the flights that were offered and changed.
  std::map<std::uint32_t, Sequence> versions_;
};

}  // namespace

void Renumbering::offer(WriteBatch& batch, const std::string& recorded_by,
                        const Field& field) const {
  RenumberingOffer facts(*this, batch, recorded_by, field);
  facts.move_flights();
  facts.move_reviews();
  facts.move_point_facts();
}

}  // namespace fleettwin
