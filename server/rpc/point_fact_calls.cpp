// The calls that record, withdraw and list point facts.

#include <fmt/core.h>

#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

using google::protobuf::RepeatedPtrField;

// Looks up each tail's last recorded flight once.
class LastFlights {
 public:
  LastFlights(const JournalReader& journal, FleetId fleet) : journal_(&journal), fleet_(fleet) {}

  std::uint32_t of(const std::string& tail) const {
    const auto [known, is_new] = by_tail_.try_emplace(tail);
    if (is_new) {
      known->second = journal_->last_flight(fleet_, tail);
    }
    return known->second;
  }

 private:
  const JournalReader* journal_;
  FleetId fleet_;
  mutable std::map<std::string, std::uint32_t> by_tail_;
};

// The verdict is on the stored version, which may have been released since.
void add_if_quarantined(const PointFact& given, bool would_replace, const FleetRecord& fleet,
                        std::uint32_t last_recorded, const ServedCall& call, v1::Receipt& receipt) {
  const auto is_cleared = [&](const PointFact& fact) {
    return fact.identity == given.identity && !fact.is_quarantined(*fleet.model, last_recorded);
  };
  if (is_cleared(given) ||
      (!would_replace &&
       std::ranges::any_of(given.rules->read(call.journal(), fleet, given.identity.tail, false),
                           is_cleared))) {
    return;
  }
  v1::QuarantinedRecord& record = *receipt.add_quarantined();
  record.set_tail(given.identity.tail);
  record.set_flight(given.identity.flight);
  record.set_control_point(given.identity.control_point);
  for (v1::Doubt& doubt : given.rules->doubts(given, *fleet.model, last_recorded)) {
    *record.add_doubts() = std::move(doubt);
  }
}

template <class Response, class Request, class Body>
Response record(const TypedPointRules<Body>& rules, const Request& request,
                const RepeatedPtrField<Body>& facts, const ServedCall& call) {
  const Field field(fmt::format("{}s", rules.noun));
  field.require(!facts.empty());
  std::vector<PointFact> offered;
  const auto offer = [&](WriteBatch& batch) {
    offered.clear();
    for (int i = 0; i < facts.size(); ++i) {
      offered.push_back(rules.offer(batch, facts[i], request.correction(), field[i]));
    }
  };
  const auto [fleet, receipt] = call.write_facts(parse_fleet_name(request.parent(), "parent"),
                                                 offer, request.validate_only());
  Response response;
  *response.mutable_receipt() = receipt;
  const LastFlights last(call.journal(), fleet.id);
  for (const PointFact& fact : offered) {
    add_if_quarantined(fact, request.validate_only() && request.correction(), fleet,
                       last.of(fact.identity.tail), call, *response.mutable_receipt());
  }
  return response;
}

template <class Body>
Body withdraw(const TypedPointRules<Body>& rules, const std::string& parent, const Body& fact,
              const ServedCall& call) {
  const Field field(std::string(rules.noun));
  const auto offer = [&](WriteBatch& batch) { rules.withdraw(batch, fact, field); };
  const FleetRecord fleet = call.write_facts(parse_fleet_name(parent, "parent"), offer).fleet;
  return rules.find(call.journal(), fleet, fact, field);
}

// `facts` is the response's field for them.
template <class Response, class Request, class Body>
Response list(const TypedPointRules<Body>& rules, const Request& request,
              RepeatedPtrField<Body>* (Response::*facts)(), const ServedCall& call) {
  const FleetRecord fleet =
      call.engine.catalog().fleet(parse_fleet_name(request.parent(), "parent"));
  std::optional<std::string> tail;
  if (!request.tail().empty()) {
    fleet.tail(request.tail(), Field("tail"));
    tail = request.tail();
  }
  // A tab sorts before every character of an ID.
  const auto key_of = [](const PointFact& fact) {
    const Identity& identity = fact.identity;
    return fmt::format("{}\t{:010}{}", identity.tail, identity.flight, identity.control_point);
  };
  Response response;
  const LastFlights last(call.journal(), fleet.id);
  const auto add = [&](const PointFact& fact) {
    Body& listed = *(response.*facts)()->Add() = fact.as<Body>();
    if constexpr (requires { listed.doubts(); }) {
      if (!listed.withdrawn()) {
        const auto doubts = rules.doubts(fact, *fleet.model, last.of(fact.identity.tail));
        listed.mutable_doubts()->Assign(doubts.begin(), doubts.end());
      }
    }
  };
  response.set_next_page_token(Page(request).fill(
      rules.read(call.journal(), fleet, tail, request.show_withdrawn()), key_of, add));
  return response;
}

}  // namespace

v1::RecordInspectionsResponse record_inspections(const v1::RecordInspectionsRequest& request,
                                                 const ServedCall& call) {
  return record<v1::RecordInspectionsResponse>(inspection_rules(), request, request.inspections(),
                                               call);
}

void bind_point_fact_calls(ApiService& api) {
  api.writes(&record_inspections);
  api.writes([](const v1::WithdrawInspectionRequest& request, const ServedCall& call) {
    return withdraw(inspection_rules(), request.parent(), request.inspection(), call);
  });
  api.reads([](const v1::ListInspectionsRequest& request, const ServedCall& call) {
    return list(inspection_rules(), request, &v1::ListInspectionsResponse::mutable_inspections,
                call);
  });
  api.writes([](const v1::CorrectInspectionRequest& request, const ServedCall& call) {
    const Field field("inspection");
    const auto offer = [&](WriteBatch& batch) {
      inspection_rules().find(batch.journal(), batch.record(), request.inspection(), field);
      inspection_rules().offer(batch, request.inspection(), true, field);
    };
    const FleetRecord fleet =
        call.write_facts(parse_fleet_name(request.parent(), "parent"), offer).fleet;
    return inspection_rules().find(call.journal(), fleet, request.inspection(), field);
  });

  api.writes([](const v1::RecordRepairsRequest& request, const ServedCall& call) {
    return record<v1::RecordRepairsResponse>(repair_rules(), request, request.repairs(), call);
  });
  api.writes([](const v1::WithdrawRepairRequest& request, const ServedCall& call) {
    return withdraw(repair_rules(), request.parent(), request.repair(), call);
  });
  api.reads([](const v1::ListRepairsRequest& request, const ServedCall& call) {
    return list(repair_rules(), request, &v1::ListRepairsResponse::mutable_repairs, call);
  });

  api.writes([](const v1::RecordReadingsRequest& request, const ServedCall& call) {
    return record<v1::RecordReadingsResponse>(reading_rules(), request, request.readings(), call);
  });
  api.writes([](const v1::WithdrawReadingRequest& request, const ServedCall& call) {
    return withdraw(reading_rules(), request.parent(), request.reading(), call);
  });
  api.reads([](const v1::ListReadingsRequest& request, const ServedCall& call) {
    return list(reading_rules(), request, &v1::ListReadingsResponse::mutable_readings, call);
  });
  api.bind(ApiService::Effect::kWrites, "StreamReadings", [](ServedCall& call) {
    call.answer_each<v1::RecordReadingsRequest>([&](const auto& request) {
      return record<v1::RecordReadingsResponse>(reading_rules(), request, request.readings(), call);
    });
  });
}

}  // namespace fleettwin
