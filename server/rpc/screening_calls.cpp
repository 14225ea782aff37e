// The calls that show screening's verdicts, and that review them.

#include <absl/strings/numbers.h>

#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/kinds/review.h"
#include "server/twin/screening/data_quality.h"

namespace fleettwin {
namespace {

// The cursor is the next flight's tail, a tab and its number.
v1::ListFlightsResponse list_flights(const v1::ListFlightsRequest& request,
                                     const ServedCall& call) {
  const auto fleet =
      call.engine.fleet_state(parse_fleet_name(request.parent(), "parent"), false, call.interrupt);
  if (!request.tail().empty()) {
    fleet->record.tail(request.tail(), Field("tail"));
  }
  const Page page(request);
  const std::size_t tab = page.cursor().find('\t');
  const std::string first_tail = page.cursor().substr(0, tab);
  std::uint32_t first_number = 0;
  if (tab != std::string::npos && !absl::SimpleAtoi(page.cursor().substr(tab + 1), &first_number)) {
    Field("page_token").refuse("does not come from a request like this one");
  }
  v1::ListFlightsResponse response;
  for (auto entry = fleet->tails.lower_bound(std::max(first_tail, request.tail()));
       entry != fleet->tails.end() && (request.tail().empty() || entry->first == request.tail());
       ++entry) {
    const auto& [tail, twin] = *entry;
    const TailScreening& screening = twin->loads.screening;
    const FlightProfiles& flights = screening.flights();
    for (std::size_t place = flights.place_of(tail == first_tail ? first_number : 0);
         place < flights.size(); ++place) {
      if (request.status() != v1::FlightSummary::STATUS_UNSPECIFIED &&
          request.status() != screening.status_of(flights[place])) {
        continue;
      }
      if (static_cast<std::size_t>(response.flights_size()) == page.size()) {
        response.set_next_page_token(
            page.token(fmt::format("{}\t{}", tail, flights[place].number)));
        return response;
      }
      *response.add_flights() = summarise_flight(*fleet, *twin, place, call.journal());
    }
  }
  return response;
}

}  // namespace

void bind_screening_calls(ApiService& api) {
  api.reads(&list_flights);

  api.writes([](const v1::ReviewFlightsRequest& request, const ServedCall& call) {
    const Field field("reviews");
    field.require(!request.reviews().empty());
    const auto offer = [&](WriteBatch& batch) {
      for (int i = 0; i < request.reviews_size(); ++i) {
        offer_review(batch, request.reviews(i), field[i]);
      }
    };
    v1::ReviewFlightsResponse response;
    *response.mutable_receipt() =
        call.write_facts(parse_fleet_name(request.parent(), "parent"), offer).receipt;
    return response;
  });

  api.reads([](const v1::GetDataQualityRequest& request, const ServedCall& call) {
    return answer_data_quality(
        *call.engine.fleet_state(parse_fleet_name(request.name(), "name"), false, call.interrupt));
  });
}

}  // namespace fleettwin
