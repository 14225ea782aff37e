#include "server/twin/facts/kinds/logbook.h"

#include <fmt/core.h>

#include "proto/suggestion.h"
#include "server/twin/facts/kinds/prior_service.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

constexpr std::int64_t kDaysFrom1900To1970 = 25'567;
constexpr std::int64_t kLongestEntryDays = 366;

// The key sorts as the entry's number does.
Identity identity_of_entry(const v1::LogbookEntry& entry) {
  return {FactKind::kLogbookEntry, entry.tail(),
          static_cast<std::uint32_t>(start_of_day(entry.date().seconds()) / kOneDay +
                                     kDaysFrom1900To1970),
          "", fmt::format("{:03}", std::max(entry.entry(), 1U))};
}

Identity checked_entry_identity(const FleetRecord& fleet, const v1::LogbookEntry& given,
                                const Field& field) {
  fleet.tail(given.tail(), field / "tail");
  (field / "date").require(given.has_date());
  checked_date(given.date(), field / "date");
  (field / "entry").within(given.entry(), 0, 999);
  return identity_of_entry(given);
}

v1::LogbookEntry listed_entry(const Fact& fact) {
  auto entry = parse_body<v1::LogbookEntry>(fact);
  entry.set_tail(fact.identity.tail);
  return entry;
}

// Returns how many days the entry covers.
std::int64_t copy_days(const v1::LogbookEntry& given, const Field& field, v1::LogbookEntry& body) {
  const std::int64_t last = start_of_day(given.date().seconds());
  if (last > microseconds_now() / 1'000'000 + kOneDay) {
    (field / "date").refuse(fmt::format("{} lies in the future", date_text(last)));
  }
  body.mutable_date()->set_seconds(last);
  const std::int64_t first =
      given.has_start_date() ? start_of_day(checked_date(given.start_date(), field / "start_date"))
                             : last;
  if (first > last || last - first >= kLongestEntryDays * kOneDay) {
    (field / "start_date").refuse("must lie in the year up to the date");
  }
  if (first < last) {
    body.mutable_start_date()->set_seconds(first);
  }
  return (last - first) / kOneDay + 1;
}

class LogbookRules final : public FactRules {
 public:
  LogbookRules()
      : FactRules({FactKind::kLogbookEntry, v1::Fact::LOGBOOK_ENTRY, v1::Fact::kLogbookEntry,
                   "logbook_entry", FactScope::kHistory}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    *exported.mutable_logbook_entry() = listed_entry(stored);
  }

  Identity identity_of(const v1::Fact& exported) const override {
    return identity_of_entry(exported.logbook_entry());
  }

  void import_body(WriteBatch& batch, const v1::Fact& exported, const Field& field) const override {
    if (exported.logbook_entry().withdrawn()) {
      withdraw_logbook_entry(batch, exported.logbook_entry(), field);
    } else {
      offer_logbook_entry(batch, exported.logbook_entry(), true, field);
    }
  }

  std::string describe(const Identity& identity, std::string_view body) const override {
    const v1::LogbookEntry entry = listed_entry({identity, std::string(body)});
    return fmt::format("entry {} of {} in the logbook of tail {}", entry.entry(),
                       date_text(entry.date().seconds()), quote(identity.tail));
  }

  void check_definition(const JournalReader& journal, const FleetRecord& fleet,
                        const FleetModel& changed) const override {
    for (const v1::LogbookEntry& entry : read_logbook(journal, fleet, std::nullopt, false)) {
      if (!entry.mission().empty()) {
        check_mission_is_kept(entry.mission(), entry.tail(), changed);
      }
    }
  }
};

}  // namespace

const FactRules& logbook_rules() {
  static const LogbookRules rules;
  return rules;
}

void offer_logbook_entry(WriteBatch& batch, const v1::LogbookEntry& given, bool is_correction,
                         const Field& field) {
  const FleetModel& model = *batch.record().model;
  const Identity identity = checked_entry_identity(batch.record(), given, field);
  v1::LogbookEntry body;
  body.set_entry(std::max(given.entry(), 1U));
  const std::int64_t days = copy_days(given, field, body);
  body.set_hours((field / "hours").positive(given.hours()));
  if (given.hours() > 24 * static_cast<double>(days)) {
    (field / "hours")
        .refuse(fmt::format("{} is more than {} can hold; give the hours that were flown and not "
                            "the airframe's total, or a start_date if this sums up more days",
                            given.hours(), days == 1 ? "a day" : fmt::format("{} days", days)));
  }
  if (given.has_flights()) {
    check_flight_hours(given.hours(), given.flights(), model, field / "hours");
    body.set_flights(given.flights());
  }
  if (given.has_landings()) {
    if (given.landings() < std::max(given.flights(), 1U) || given.landings() > 60 * given.hours()) {
      (field / "landings")
          .refuse(fmt::format("{} contradict {} hours of flying, as each flight has one and none "
                              "takes under a minute",
                              given.landings(), given.hours()));
    }
    body.set_landings(given.landings());
  }
  if (!given.mission().empty()) {
    body.set_mission(model.find_mission(given.mission(), field / "mission").name);
  }
  body.set_remarks((field / "remarks").text(given.remarks(), kLongestNote));
  batch.offer(identity, body.SerializeAsString(), is_correction, field);
}

v1::LogbookEntry withdraw_logbook_entry(WriteBatch& batch, const v1::LogbookEntry& given,
                                        const Field& field) {
  const Identity identity = checked_entry_identity(batch.record(), given, field);
  const std::vector<Fact> versions = batch.journal().versions(batch.record().id, identity);
  if (versions.empty()) {
    field.refuse(fmt::format("the logbook of tail {} has no entry {} on {}", quote(given.tail()),
                             std::max(given.entry(), 1U), date_text(given.date().seconds())),
                 Code::kNotFound);
  }
  auto body = parse_body<v1::LogbookEntry>(versions.back());
  body.set_withdrawn(true);
  batch.offer(identity, body.SerializeAsString(), true, field);
  body.set_tail(given.tail());
  return body;
}

std::vector<v1::LogbookEntry> read_logbook(const JournalReader& journal, const FleetRecord& fleet,
                                           const std::optional<std::string>& tail,
                                           bool with_withdrawn) {
  std::vector<v1::LogbookEntry> entries;
  for (const Fact& fact :
       journal.current(fleet.id, {FactKind::kLogbookEntry, fleet.sequence, tail})) {
    if (v1::LogbookEntry entry = listed_entry(fact); with_withdrawn || !entry.withdrawn()) {
      entries.push_back(std::move(entry));
    }
  }
  return entries;
}

}  // namespace fleettwin
