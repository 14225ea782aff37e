// The calls about whole journals, and about tokens.

#include <fmt/core.h>

#include <sstream>

#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/fact_transfer.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

constexpr std::size_t kPageBytes = 4 << 20;

ScanQuery query_of(const v1::ListFactsRequest& request) {
  ScanQuery query{.tail = request.tail(),
                  .recorded_by = request.recorded_by(),
                  .with_loads = request.with_loads(),
                  .with_replaces = true};
  if (const FactRules* rules = find_rules(&FactTraits::api_kind, request.kind())) {
    query.kind = rules->kind;
  } else if (request.kind() != v1::Fact::KIND_UNSPECIFIED) {
    Field("kind").refuse("is not a kind that this server knows");
  }
  if (request.has_start_time()) {
    query.recorded_from = microseconds_of(request.start_time(), Field("start_time"));
  }
  if (request.has_end_time()) {
    query.recorded_before = microseconds_of(request.end_time(), Field("end_time"));
  }
  return query;
}

}  // namespace

void bind_admin_calls(ApiService& api) {
  api.reads([](const v1::ListFactsRequest& request, const ServedCall& call) {
    const Page page(request);
    const JournalReader& journal = call.journal();
    ScanQuery query = query_of(request);
    FleetId fleet = kServerJournal;
    if (request.parent().empty()) {
      query.until = journal.last_sequence(fleet);
    } else {
      const FleetRecord record =
          call.engine.catalog().fleet(parse_fleet_name(request.parent(), "parent"));
      if (!request.tail().empty()) {
        record.tail(request.tail(), Field("tail"));
      }
      fleet = record.id;
      query.until = record.sequence;
    }
    if (FleetId begun_in = 0;
        std::istringstream(page.cursor()) >> begun_in >> query.after >> query.until &&
        begun_in != fleet) {
      Field("page_token").refuse("its fleet has been deleted", Code::kAborted);
    }

    v1::ListFactsResponse response;
    response.set_sequence(query.until);
    std::size_t bytes = 0;
    journal.scan(fleet, query, [&](const Fact& fact) {
      if (static_cast<std::size_t>(response.facts_size()) == page.size() || bytes > kPageBytes) {
        response.set_next_page_token(
            page.token(fmt::format("{} {} {}", fleet, fact.sequence - 1, query.until)));
        return false;
      }
      bytes += (*response.add_facts() = export_fact(fact)).ByteSizeLong();
      return true;
    });
    return response;
  });

  api.writes([](const v1::ImportFactsRequest& request, const ServedCall& call) {
    const std::string fleet = parse_fleet_name(request.parent(), "parent");
    Field("facts").require(!request.facts().empty());
    std::size_t repeated = 0;
    const auto offer = [&](WriteBatch& batch) {
      repeated = offer_imported(batch, fleet, request.facts(), call.caller().name());
    };
    v1::ImportFactsResponse response;
    *response.mutable_receipt() =
        call.engine.writer().write_alone(fleet, false, offer, call.caller().name()).receipt;
    response.mutable_receipt()->set_repeated(repeated);
    return response;
  });

  api.writes([](const v1::CreateTokenRequest& request, const ServedCall& call) {
    v1::Token token = call.access.tokens().create(request, call.caller().name());
    call.access.cancel_revoked_calls();  // The first token ends the calls that had none.
    return token;
  });

  api.writes([](const v1::RevokeTokenRequest& request, const ServedCall& call) {
    v1::Token token = call.access.tokens().revoke(request.token(), call.caller().name());
    call.access.cancel_revoked_calls();
    return token;
  });

  api.reads([](const v1::ListTokensRequest& /*request*/, const ServedCall& call) {
    return call.access.tokens().list();
  });
}

}  // namespace fleettwin
