#include "proto/wording.h"

#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <cmath>
#include <map>

#include <fmt/format.h>
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

std::string work_of(const v1::Remedy& remedy, std::string_view length_unit) {
  switch (remedy.kind()) {
    case v1::Remedy::METHOD:
      return fmt::format("{} finding nothing", quote(remedy.method()));
    case v1::Remedy::BETTER_METHOD:
      return fmt::format("a method with an a50 of {:.2g} {} finding nothing", remedy.a50(),
                         length_unit);
    case v1::Remedy::REPAIR:
      return "a repair";
    default:
      return "a replacement";
  }
}

std::string safe_flights_of(const v1::Outcome& outcome) {
  return outcome.has_safe_flights() ? fmt::format("{} flight{}", outcome.safe_flights(),
                                                  outcome.safe_flights() == 1 ? "" : "s")
                                    : "over 100000 flights";
}

}  // namespace

std::string_view meaning_of(int flag) {
  static const std::map<int, std::string_view> meanings{
      {v1::MISSING_FLIGHTS, "some flights have no loads, and were filled from the usage"},
      {v1::SURPRISE,
       "an inspection or a reading was far from what the tail's earlier evidence forecast"},
      {v1::RESTARTED,
       "the crack restarts from a measurement that the model or the loads cannot explain"},
      {v1::SHORT_HISTORY, "the usage rests on fewer than ten flights"},
      {v1::FLEET_USAGE, "the tail has too few recorded flights, so the fleet's usage stands in"},
      {v1::NO_USAGE, "no flight is recorded; import loads, or give --spectrum"},
      {v1::DEGENERATE, "the filter did not converge, so the bands may be too narrow"},
      {v1::FAILED, "the computation failed, so the tail has no answer"},
      {v1::INTERVAL_UNCHECKED,
       "the records lack the hours or the dates to apply the longest interval, so it may be due "
       "sooner"},
      {v1::RETIRED, "the tail is out of service"},
      {v1::ROGUE, "the tail's inspections contradict its group, so it follows its own evidence"},
      {v1::OUTLIVED, "the model says that the tail should have failed by now; inspect it"},
      {v1::LOADS_IGNORED,
       "the damage grows by flights, so a spectrum or a severity does not change its growth"},
      {v1::UNUSED_INSPECTION,
       "an inspection that found nothing is not used, for lack of loads up to it"},
      {v1::UNRESOLVED,
       "sampling gave only a bound where it matters, so the flight that is shown errs early"},
      {v1::UNCONFIRMED,
       "the last measurement is too short for the model; measure again, or record a repair"},
      {v1::OUTSIDE_TRAINING,
       "some loads lie outside the surrogate's runs, so their stress is extrapolated"},
      {v1::IMPACT, "sensors saw a sudden rise in the damage, and no repair has followed"},
      {v1::QUARANTINED_FLIGHTS,
       "doubtful flights count as the worse of recorded and missing; `flight list` says why"},
      {v1::QUARANTINED_INSPECTION,
       "a doubtful inspection can only lengthen its own crack; `inspection list` says why"},
      {v1::RECORDER_SILENT,
       "no flight has come for long; if the tail has flown since, its life is shorter"},
      {v1::OPEN_CRACK, "a crack was found, and no repair has followed"},
      {v1::UNKNOWN_PART,
       "the fitted part's past is not on record, or it is on two tails; see `part list`"},
      {v1::QUARANTINED_WORK,
       "a doubtful repair or part change has no effect; `repair list` and `part list` say why"}};
  return meanings.contains(flag) ? meanings.at(flag) : "this server is newer than this command";
}

std::string words_for(v1::InspectionPlan::Reason reason) {
  static const std::map<int, std::string> words{
      {v1::InspectionPlan::RISK_LIMIT, "risk limit"},
      {v1::InspectionPlan::CRACK_OPEN, "open crack"},
      {v1::InspectionPlan::LONGEST_INTERVAL, "longest interval"},
      {v1::InspectionPlan::RECORD_IN_DOUBT, "record in doubt"}};
  return words.contains(reason) ? words.at(reason) : "";
}

std::string words_for(v1::ControlPointTwin::Assessment::Use use) {
  using Assessment = v1::ControlPointTwin::Assessment;
  static const std::map<int, std::string> words{
      {Assessment::USED, "used"},
      {Assessment::REPEATED, "a repeat: no more credit"},
      {Assessment::NO_LOADS, "not used: no loads"},
      {Assessment::QUARANTINED, "in quarantine"},
      {Assessment::PART_REMOVED, "on a part since removed"}};
  return words.contains(use) ? words.at(use) : "";
}

std::string describe_finding(const v1::Inspection& inspection, std::string_view unit) {
  if (inspection.has_unsized()) {
    return inspection.unsized() == v1::NOTHING_FOUND ? "nothing found"
                                                     : "crack found, not measured";
  }
  const char* bound = inspection.size_bound() == v1::LESS_THAN ? "under " : "over ";
  return fmt::format("{}{:.4g} {}",
                     inspection.size_bound() == v1::SIZE_BOUND_UNSPECIFIED ? "" : bound,
                     inspection.crack_size(), unit);
}

std::string describe_work(const v1::ControlPointTwin::Work& work) {
  if (work.has_repair()) {
    return work.repair().kind() == v1::Repair::REPLACEMENT ? "Replaced" : "Repaired";
  }
  const v1::PartChange& change = work.part_change();
  return change.has_date() ? "Fitted " + change.serial() : "Built with " + change.serial();
}

std::string length_unit(const v1::FleetDefinition& fleet) {
  return fleet.units() == v1::FleetDefinition::US ? "in" : "mm";
}

std::string date_text(std::int64_t seconds) {
  using google::protobuf::util::TimeUtil;
  const std::string time = TimeUtil::ToString(TimeUtil::SecondsToTimestamp(seconds));
  return time.substr(0, time.find('T'));
}

std::string date_of(const v1::Moment& moment) {
  return moment.has_date() ? date_text(moment.date().seconds()) : "";
}

std::string hours_of(const v1::Moment& moment) {
  return moment.has_hours() ? fmt::format("{:.1f}", std::floor(10 * moment.hours() + 1e-6) / 10)
                            : "";
}

std::string describe(const v1::Moment& moment) {
  return fmt::format("{} flights{}{}", moment.flights(),
                     moment.has_hours() ? fmt::format("{}{} h", moment.has_date() ? ", " : " or ",
                                                      hours_of(moment))
                                        : "",
                     moment.has_date() ? " or " + date_of(moment) : "");
}

std::string describe(const v1::Outcome& outcome) {
  if (outcome.has_safe_flights() && outcome.safe_flights() == 0) {
    return "still over the limit";
  }
  const std::string safe = "under the limit for " + safe_flights_of(outcome);
  if (outcome.has_interval_end()) {
    return fmt::format("{}, but due again by the longest interval at {}", safe,
                       describe(outcome.interval_end()));
  }
  return outcome.has_safe_flights() ? safe + ", to " + describe(outcome.last_safe()) : safe;
}

std::string note_overdue(const v1::InspectionPlan::Due& due, std::int64_t time) {
  if (!due.due().has_date() || due.due().flights() == due.now().flights() ||
      date_of(due.due()) >= date_text(time)) {
    return "";
  }
  return fmt::format(
      "OVERDUE since {}, if it has flown on since its last record of {}. Inspect it, or bring its "
      "records up to date.",
      date_of(due.due()), date_of(due.now()));
}

std::string describe(const google::protobuf::RepeatedPtrField<v1::Remedy>& remedies,
                     std::string_view length_unit) {
  if (remedies.empty()) {
    return "No other method, repair or replacement clears it either; check the limit and the "
           "priors.";
  }
  std::string text;
  for (const v1::Remedy& remedy : remedies) {
    text += fmt::format("{}{} ({})", text.empty() ? "" : "; ", work_of(remedy, length_unit),
                        safe_flights_of(remedy.outcome()));
  }
  const auto& points = remedies[0].control_points();
  return points.empty()
             ? fmt::format("What can clear it: {}.", text)
             : fmt::format("What can clear it at {}, with the usual inspection elsewhere: {}.",
                           fmt::join(points, " and "), text);
}

}  // namespace fleettwin
