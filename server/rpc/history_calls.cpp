// The calls about prior service and logbooks.

#include <fmt/core.h>

#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/kinds/logbook.h"
#include "server/twin/facts/kinds/prior_service.h"
#include "server/twin/facts/kinds/tail.h"
#include "server/twin/facts/place.h"

namespace fleettwin {

v1::RecordPriorServiceResponse record_prior_service(const v1::RecordPriorServiceRequest& request,
                                                    const ServedCall& call) {
  const Field field("tails");
  field.require(!request.tails().empty());
  v1::RecordPriorServiceResponse response;
  const auto offer = [&](WriteBatch& batch) {
    response.clear_added_tails();
    for (int i = 0; i < request.tails_size(); ++i) {
      const v1::PriorService& service = request.tails(i);
      if (!batch.record().tails->contains((field[i] / "tail").id(service.tail()))) {
        offer_tails(batch, {&service.tail(), 1}, false, field[i]);
        response.add_added_tails(service.tail());
      }
      if (!service.periods().empty()) {
        offer_prior_service(batch, service, request.correction(), field[i]);
      }
    }
  };
  *response.mutable_receipt() =
      call.write_facts(parse_fleet_name(request.parent(), "parent"), offer, request.validate_only())
          .receipt;
  return response;
}

v1::RecordLogbookResponse record_logbook(const v1::RecordLogbookRequest& request,
                                         const ServedCall& call) {
  const Field field("entries");
  field.require(!request.entries().empty());
  const auto offer = [&](WriteBatch& batch) {
    for (int i = 0; i < request.entries_size(); ++i) {
      offer_logbook_entry(batch, request.entries(i), request.correction(), field[i]);
    }
  };
  v1::RecordLogbookResponse response;
  *response.mutable_receipt() =
      call.write_facts(parse_fleet_name(request.parent(), "parent"), offer, request.validate_only())
          .receipt;
  return response;
}

void bind_history_calls(ApiService& api) {
  api.writes(&record_prior_service);
  api.writes([](const v1::WithdrawPriorServiceRequest& request, const ServedCall& call) {
    const auto offer = [&](WriteBatch& batch) {
      withdraw_prior_service(batch, request.tail(), Field("tail"));
    };
    return call.write_facts(parse_fleet_name(request.parent(), "parent"), offer)
        .fleet.describe_tail(request.tail(), call.journal());
  });

  api.writes(&record_logbook);
  api.writes([](const v1::WithdrawLogbookEntryRequest& request, const ServedCall& call) {
    v1::LogbookEntry withdrawn;
    call.write_facts(parse_fleet_name(request.parent(), "parent"), [&](WriteBatch& batch) {
      withdrawn = withdraw_logbook_entry(batch, request.entry(), Field("entry"));
    });
    return withdrawn;
  });
  api.reads([](const v1::ListLogbookRequest& request, const ServedCall& call) {
    const FleetRecord fleet =
        call.engine.catalog().fleet(parse_fleet_name(request.parent(), "parent"));
    v1::ListLogbookResponse response;
    response.set_next_page_token(Page(request).fill(
        read_logbook(call.journal(), fleet, listed_tail(fleet, request.tail()),
                     request.show_withdrawn()),
        [](const v1::LogbookEntry& entry) {
          return fmt::format("{}\t{}\t{:03}", entry.tail(), date_text(entry.date().seconds()),
                             entry.entry());
        },
        [&](const v1::LogbookEntry& entry) { *response.add_entries() = entry; }));
    return response;
  });
}

}  // namespace fleettwin
