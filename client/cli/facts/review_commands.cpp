// `flight` and `quality`: what screening makes of the flights, and a person's review of that.

#include <google/protobuf/util/time_util.h>

#include <charconv>

#include "client/cli/command.h"
#include "client/cli/facts/fact_kinds.h"
#include "client/cli/output/quarantine.h"

namespace fleettwin::cli {
namespace {

using Summary = v1::FlightSummary;

std::string day_of(const google::protobuf::Timestamp& time) {
  return google::protobuf::util::TimeUtil::ToString(time).substr(0, 10);
}

std::string describe_review(const v1::FlightReview& review) {
  static const std::map<int, std::string> verbs{{v1::FlightReview::RELEASE, "released"},
                                                {v1::FlightReview::VOID, "voided"}};
  return fmt::format(
      "{}{}{}{}{}", verbs.contains(review.decision()) ? verbs.at(review.decision()) : "reopened",
      review.recorded_by().empty() ? "" : " by ", review.recorded_by(),
      review.note().empty() ? "" : ": ", review.note().empty() ? "" : quote(review.note()));
}

struct ListFlights : Options {
  const std::string& tail = optional("TAIL", "Only this tail's");
  const std::string& fleet = fleet_option();
  const Summary::Status& status = choice<Summary::Status>("--status", "Only flights of this status",
                                                          {{"any", Summary::STATUS_UNSPECIFIED},
                                                           {"used", Summary::USED},
                                                           {"quarantined", Summary::QUARANTINED},
                                                           {"voided", Summary::VOIDED}});
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    v1::ListFlightsRequest request;
    request.set_parent(fleet_name(fleet));
    request.set_tail(tail);
    request.set_status(status);
    const v1::ListFlightsResponse response = connection.client().list_flights(request);
    Table table({text_column("tail"), "flight", "date", "hours", text_column("channel"), "least",
                 "greatest", text_column("status"), text_column("reason")});
    for (const Summary& flight : response.flights()) {
      for (const Summary::Extremes& channel : flight.channels()) {
        std::string reason = reasons_of(flight.doubts(), channel.channel());
        if (flight.has_review()) {
          reason = describe_review(flight.review()) + (reason.empty() ? "" : "; ") + reason;
        }
        table.add({flight.tail(), std::to_string(flight.number()),
                   flight.has_start_time() ? day_of(flight.start_time()) : "",
                   flight.has_hours() ? fmt::format("{:.6g}", flight.hours()) : "",
                   channel.channel(), fmt::format("{:.6g}", channel.least()),
                   fmt::format("{:.6g}", channel.greatest()),
                   lower_case(Summary::Status_Name(flight.status())), reason});
      }
    }
    print(format, table, response);
  }
};

// The first and the last of "7" or "16-60".
std::pair<std::uint32_t, std::uint32_t> parse_run(const std::string& word) {
  std::uint32_t first = 0;
  const char* end = word.data() + word.size();
  auto read = std::from_chars(word.data(), end, first);
  std::uint32_t last = first;
  if (read.ptr != end && *read.ptr == '-') {
    read = std::from_chars(read.ptr + 1, end, last);
  }
  if (read.ec != std::errc() || read.ptr != end || first == 0 || last < first) {
    throw std::invalid_argument(
        fmt::format("a flight is a number or a range such as 16-60, not {}", quote(word)));
  }
  return {first, last};
}

template <v1::FlightReview::Decision kDecision>
struct ReviewFlights : Options {
  const std::string& tail = tail_option();
  const Words& flights = required<Words>("FLIGHT", "Numbers, or ranges such as 16-60");
  const std::string& fleet = fleet_option();
  const std::string& note = optional("--note", "Why, for the journal");

  void run(const ConnectionOptions& connection) const {
    constexpr std::size_t kMostReviews = 100'000;
    std::set<std::uint32_t> numbers;
    for (const std::string& word : flights) {
      const auto [first, last] = parse_run(word);
      if (numbers.size() + (last - first) >= kMostReviews) {
        throw std::invalid_argument(fmt::format("name at most {} flights at once", kMostReviews));
      }
      for (std::uint32_t more = 0; more <= last - first; ++more) {
        numbers.insert(first + more);
      }
    }
    v1::ReviewFlightsRequest request;
    request.set_parent(fleet_name(fleet));
    v1::FlightReview review;
    review.set_tail(tail);
    review.set_decision(kDecision);
    review.set_note(note);
    for (const std::uint32_t number : numbers) {
      review.set_flight(number);
      *request.add_reviews() = review;
    }
    connection.client().review_flights(request);
    review.clear_note();
    fmt::print("{} of tail {} {}.\n", count_of(numbers.size(), "flight"), quote(tail),
               describe_review(review));
  }
};

struct ShowDataQuality : Options {
  const std::string& fleet = fleet_option();
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    v1::GetDataQualityRequest request;
    request.set_name(fleet_name(fleet));
    const v1::DataQuality quality = connection.client().get_data_quality(request);
    Table table({text_column("tail"), "flights_flown", "used", "quarantined", "voided", "missing",
                 "valid_share", "quarantined_inspections", "last_flight", text_column("recorder")});
    for (const auto& tail : quality.tails()) {
      table.add({tail.tail(), std::to_string(tail.flights_flown()),
                 std::to_string(tail.used_flights()), std::to_string(tail.quarantined_flights()),
                 std::to_string(tail.voided_flights()), std::to_string(tail.missing_flights()),
                 tail.has_valid_share()
                     ? fmt::format("{:.3f}", std::floor(1000 * tail.valid_share() + 1e-9) / 1000)
                     : "",
                 std::to_string(tail.quarantined_inspections()),
                 tail.has_last_flight_time() ? day_of(tail.last_flight_time()) : "",
                 tail.recorder_silent() ? "silent" : ""});
    }
    print(format, table, quality);
    if (format == Format::kTable && !quality.plausibility().lives().empty()) {
      fmt::print("\n");
    }
    print_plausibility(quality.plausibility(), format == Format::kTable);
  }
};

void add_review_commands(CommandGroup root, CommandGroup /*import*/) {
  const CommandGroup group = root.group("flight", "List flights, and review doubtful ones");
  group.add<ListFlights>(
      "list", "List the stored flights, with screening's verdicts",
      {"flight list A1 --fleet demo", "flight list --fleet demo --status quarantined"});
  group.add<ReviewFlights<v1::FlightReview::RELEASE>>(
      "release", "Let flights count as they were recorded",
      {"flight release A2 7 --fleet demo --note checked"});
  group.add<ReviewFlights<v1::FlightReview::VOID>>(
      "void", "Discard flights' records, so that they count as missing",
      {"flight void A2 7-9 --fleet demo"});
  group.add<ReviewFlights<v1::FlightReview::REOPEN>>("reopen", "Undo a release or a voiding",
                                                     {"flight reopen A2 7-9 --fleet demo"});
  root.add<ShowDataQuality>("quality", "Each tail's share of valid data, and silent recorders",
                            {"quality --fleet demo"});
}

AuditCells audit_review(const v1::Fact& fact) {
  return {fact.review().tail(), std::to_string(fact.review().flight()), "",
          describe_review(fact.review())};
}

}  // namespace

FactKind review_kind() {
  return {v1::Fact::kReview, nullptr, add_review_commands, audit_review};
}

}  // namespace fleettwin::cli
