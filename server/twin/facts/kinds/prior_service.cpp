#include "server/twin/facts/kinds/prior_service.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

constexpr int kMostPeriods = 100;
constexpr double kMostPriorFlights = 1e6;

void check_period_dates(const v1::ServicePeriod& given, const Field& field,
                        v1::ServicePeriod& period) {
  if (given.has_start_date()) {
    period.mutable_start_date()->set_seconds(
        start_of_day(checked_date(given.start_date(), field / "start_date")));
  }
  if (given.has_end_date()) {
    period.mutable_end_date()->set_seconds(
        start_of_day(checked_date(given.end_date(), field / "end_date")));
  }
  const double days =
      static_cast<double>(period.end_date().seconds() - period.start_date().seconds()) / kOneDay +
      1;
  if (given.has_start_date() && given.has_end_date() && (days < 1 || given.hours() > 24 * days)) {
    (field / "end_date")
        .refuse(days < 1
                    ? "must not be before the start"
                    : fmt::format("leaves {} days, too few for {} hours", days, given.hours()));
  }
}

class PriorServiceRules final : public FactRules {
 public:
  PriorServiceRules()
      : FactRules({FactKind::kPriorService, v1::Fact::PRIOR_SERVICE, v1::Fact::kPriorService,
                   "prior_service", FactScope::kHistory}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    *exported.mutable_prior_service() = parse_body<v1::PriorService>(stored);
    exported.mutable_prior_service()->set_tail(stored.identity.tail);
  }

  Identity identity_of(const v1::Fact& exported) const override {
    return {kind, exported.prior_service().tail()};
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const override {
    if (exported.prior_service().withdrawn()) {
      withdraw_prior_service(batch, exported.prior_service().tail(), field);
    } else {
      offer_prior_service(batch, exported.prior_service(), true, field);
    }
  }

  std::string describe(const Identity& identity, std::string_view /*body*/) const override {
    return "the prior service of tail " + quote(identity.tail);
  }

  void check_definition(const JournalReader& journal, const FleetRecord& fleet,
                        const FleetModel& changed) const override {
    for (const Fact& fact : journal.current(fleet.id, {kind, fleet.sequence})) {
      const auto service = parse_body<v1::PriorService>(fact);
      for (int i = 0; !service.withdrawn() && i < service.periods_size(); ++i) {
        for (const v1::MissionShare& share : service.periods(i).mission_mix()) {
          check_mission_is_kept(share.mission(), fact.identity.tail, changed);
        }
      }
    }
  }
};

}  // namespace

const FactRules& prior_service_rules() {
  static const PriorServiceRules rules;
  return rules;
}

void check_flight_hours(double hours, double flights, const FleetModel& model, const Field& field) {
  constexpr double kShortestFlightHours = 1.0 / 60;
  if (hours > flights * model.screening.longest_flight_hours ||
      hours < flights * kShortestFlightHours) {
    field.refuse(
        fmt::format("{} hours contradict {} flights, as a flight lasts from a minute to "
                    "{} hours; check both",
                    hours, flights, model.screening.longest_flight_hours));
  }
}

v1::ServicePeriod checked_period(const v1::ServicePeriod& given, const FleetModel& model,
                                 const Field& field) {
  v1::ServicePeriod period;
  if (!given.has_hours() && !given.has_flights()) {
    (field / "hours").refuse("is required, unless flights are given");
  }
  if (given.has_hours()) {
    period.set_hours((field / "hours").within(given.hours(), 0, kMostAirframeHours) + 0.0);
  }
  if (given.has_flights()) {
    (field / "flights").within(given.flights(), 0, kMostPriorFlights);
    period.set_flights(given.flights());
  }
  if (given.has_hours() && given.has_flights()) {
    check_flight_hours(given.hours(), given.flights(), model, field / "hours");
  }
  std::map<std::string, double> shares;
  const MissionMix mix(given.mission_mix(), model, field / "mission_mix");
  for (const v1::MissionShare& share : given.mission_mix()) {
    shares[share.mission()] += share.has_share() ? share.share() : 1;
  }
  for (const auto& [mission, share] : shares) {
    v1::MissionShare& stored = *period.add_mission_mix();
    stored.set_mission(mission);
    stored.set_share(share);
  }
  if (given.has_severity()) {
    period.set_severity((field / "severity").within(given.severity(), 0.05, 50));
  }
  if (given.has_severity_sd()) {
    period.set_severity_sd((field / "severity_sd").within(given.severity_sd(), 0, 2) + 0.0);
  }
  check_period_dates(given, field, period);
  return period;
}

void check_mission_is_kept(const std::string& mission, const std::string& tail,
                           const FleetModel& changed) {
  if (std::ranges::count(changed.missions, mission, &Mission::name) == 0) {
    Field("definition.missions")
        .refuse(fmt::format("must keep {}, which tail {} has flown", quote(mission), quote(tail)),
                Code::kFailedPrecondition);
  }
}

void offer_prior_service(WriteBatch& batch, const v1::PriorService& given, bool is_correction,
                         const Field& field) {
  batch.record().tail(given.tail(), field / "tail");
  (field / "periods").require(!given.periods().empty());
  if (given.periods_size() > kMostPeriods) {
    (field / "periods").refuse(fmt::format("may number {}", kMostPeriods));
  }
  v1::PriorService body;
  std::int64_t reached = INT64_MIN;
  for (const v1::ServicePeriod& each : given.periods()) {
    const Field place = (field / "periods")[body.periods_size()];
    const v1::ServicePeriod& period = *body.add_periods() =
        checked_period(each, *batch.record().model, place);
    for (const auto* date : {period.has_start_date() ? &period.start_date() : nullptr,
                             period.has_end_date() ? &period.end_date() : nullptr}) {
      if (date != nullptr && date->seconds() < std::exchange(reached, date->seconds())) {
        place.refuse("is dated before the end of the period above it; give the oldest first");
      }
    }
  }
  batch.offer({FactKind::kPriorService, given.tail()}, body.SerializeAsString(), is_correction,
              field);
}

void withdraw_prior_service(WriteBatch& batch, const std::string& tail, const Field& field) {
  batch.record().tail(tail, field);
  const Identity identity{FactKind::kPriorService, tail};
  const std::vector<Fact> versions = batch.journal().versions(batch.record().id, identity);
  if (versions.empty()) {
    field.refuse(fmt::format("tail {} has no prior service", quote(tail)), Code::kNotFound);
  }
  auto body = parse_body<v1::PriorService>(versions.back());
  body.set_withdrawn(true);
  batch.offer(identity, body.SerializeAsString(), true, field);
}

v1::PriorService read_prior_service(const JournalReader& journal, const FleetRecord& fleet,
                                    const std::string& tail) {
  for (const Fact& fact :
       journal.current(fleet.id, {FactKind::kPriorService, fleet.sequence, tail})) {
    if (auto service = parse_body<v1::PriorService>(fact); !service.withdrawn()) {
      return service;
    }
  }
  return {};
}

}  // namespace fleettwin
