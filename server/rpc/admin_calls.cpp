// The calls about whole journals, and about tokens.

#include <fmt/core.h>

#include <sstream>

#include "server/rpc/calls.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/fact_transfer.h"

namespace fleettwin {
namespace {

constexpr std::size_t kPageBytes = 4 << 20;

TrailQuery query_of(const v1::ListFactsRequest& request) {
  TrailQuery query{.tail = request.tail(),
                   .recorded_by = request.recorded_by(),
                   .with_loads = request.with_loads(),
                   .with_replaces = true};
  if (!v1::Fact::Kind_IsValid(request.kind())) {
    Field("kind").refuse("is not a kind that this server knows");
  }
  if (request.kind() != v1::Fact::KIND_UNSPECIFIED) {
    query.kind = static_cast<FactKind>(request.kind());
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

v1::ListFactsResponse Calls::list_facts(const v1::ListFactsRequest& request) {
  const Page page(request);
  const JournalReader& journal = ledger_->journal();
  TrailQuery query = query_of(request);
  FleetId fleet = kServerJournal;
  if (request.parent().empty()) {
    query.until = journal.last_sequence(fleet);
  } else {
    const FleetRecord record = ledger_->fleet(parse_fleet_name(request.parent(), "parent"));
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
  journal.trail(fleet, query, [&](const Fact& fact) {
    if (static_cast<std::size_t>(response.facts_size()) == page.size() || bytes > kPageBytes) {
      response.set_next_page_token(
          page.token(fmt::format("{} {} {}", fleet, fact.sequence - 1, query.until)));
      return false;
    }
    bytes += (*response.add_facts() = describe_fact(fact)).ByteSizeLong();
    return true;
  });
  return response;
}

v1::ImportFactsResponse Calls::import_facts(const v1::ImportFactsRequest& request,
                                            const Caller& caller) {
  const std::string fleet = parse_fleet_name(request.parent(), "parent");
  Field("facts").require(!request.facts().empty());
  std::size_t repeated = 0;
  const auto offer = [&](Draft& draft) {
    repeated = offer_imported(draft, fleet, request.facts(), caller.name());
  };
  v1::ImportFactsResponse response;
  *response.mutable_receipt() = ledger_->write_alone(fleet, false, offer, caller.name()).receipt;
  response.mutable_receipt()->set_repeated(repeated);
  return response;
}

v1::Token Calls::create_token(const v1::CreateTokenRequest& request, const Caller& caller) {
  v1::Token token = gate_->keyring().create(request, caller.name());
  gate_->expel_revoked();  // The first token ends the calls that had none.
  return token;
}

v1::Token Calls::revoke_token(const v1::RevokeTokenRequest& request, const Caller& caller) {
  v1::Token token = gate_->keyring().revoke(request.token(), caller.name());
  gate_->expel_revoked();
  return token;
}

v1::ListTokensResponse Calls::list_tokens(const v1::ListTokensRequest& /*request*/) {
  return gate_->keyring().list();
}

}  // namespace fleettwin
