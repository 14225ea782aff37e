// The calls that record, withdraw and list point facts.

#include <fmt/core.h>

#include <numeric>
#include "proto/resource_name.h"
#include "server/rpc/api_service.h"
#include "server/rpc/paging.h"
#include "server/twin/facts/kinds/logbook.h"
#include "server/twin/facts/kinds/table.h"
#include "server/twin/screening/point_verdicts.h"

namespace fleettwin {
namespace {

using google::protobuf::RepeatedPtrField;

PointVerdicts verdicts_in(const FleetRecord& fleet, const ServedCall& call) {
  return {call.journal(), fleet,
          [&] { return call.engine.fleet_state(fleet.name(), false, call.interrupt); }};
}

// The verdict is on the stored version, which may have been released since.
void add_if_quarantined(const PointFact& given, bool would_replace, const FleetRecord& fleet,
                        PointVerdicts& verdicts, const ServedCall& call, v1::Receipt& receipt) {
  const auto is_cleared = [&](PointFact stored) {
    stored.place_doubts = given.place_doubts;
    return stored.identity == given.identity && !verdicts.is_quarantined(stored);
  };
  if (is_cleared(given) ||
      (!would_replace &&
       std::ranges::any_of(given.rules->read(call.journal(), fleet, given.identity.tail, false),
                           is_cleared))) {
    return;
  }
  v1::QuarantinedRecord& record = *receipt.add_quarantined();
  record.set_tail(given.identity.tail);
  record.set_flight(given.flight);
  record.set_control_point(given.identity.control_point);
  for (v1::Doubt& doubt : verdicts.doubts(given)) {
    *record.add_doubts() = std::move(doubt);
  }
}

// Refuses what can only be a slip, before anything is stored. `field_of` gives each fact's path.
template <class Body>
void check_places(const WorkRules<Body>& rules, const std::string& name,
                  const RepeatedPtrField<Body>& given, const std::function<Field(int)>& field_of,
                  const ServedCall& call) {
  const FleetRecord fleet = call.engine.catalog().fleet(name);
  std::vector<PointFact> facts;
  std::map<std::string, bool> has_only_logbook;
  for (int i = 0; i < given.size(); ++i) {
    facts.push_back(rules.preview(fleet, given[i], field_of(i)));
    const std::string& tail = given[i].tail();
    if (given[i].after_flight() > 0 && !has_only_logbook.contains(tail)) {
      has_only_logbook[tail] = call.journal().last_flight(fleet.id, tail) == 0 &&
                               !read_logbook(call.journal(), fleet, tail, false).empty();
    }
    if (given[i].after_flight() > 0 && has_only_logbook[tail]) {
      (field_of(i) / "after_flight")
          .refuse(fmt::format("numbers name recorded flights, and tail {} has only a logbook; give "
                              "the airframe hours or the date",
                              quote(tail)),
                  Code::kFailedPrecondition);
    }
  }
  PointVerdicts verdicts = verdicts_in(fleet, call);
  verdicts.place(facts);
  for (int i = 0; i < given.size(); ++i) {
    if (const v1::Doubt* doubt = verdicts.contradiction(facts[i])) {
      (field_of(i) / "airframe_hours").refuse(doubt->reason(), Code::kFailedPrecondition);
    }
  }
}

template <class Response, class Rules, class Request, class Body>
Response record(const Rules& rules, const Request& request, const RepeatedPtrField<Body>& facts,
                const ServedCall& call) {
  constexpr bool kIsWork = std::is_same_v<Rules, WorkRules<Body>>;
  const std::string name = parse_fleet_name(request.parent(), "parent");
  const Field field(fmt::format("{}s", rules.noun));
  field.require(!facts.empty());
  if constexpr (kIsWork) {
    check_places(rules, name, facts, [&](int i) { return field[i]; }, call);
  }
  std::vector<PointFact> offered;
  const auto offer = [&](WriteBatch& batch) {
    std::vector<int> order(facts.size());
    std::iota(order.begin(), order.end(), 0);
    if constexpr (kIsWork) {
      if (request.correction()) {
        std::ranges::stable_partition(
            order, [&](int i) { return rules.is_stored(batch, facts[i], field[i]); });
      }
    }
    offered.clear();
    for (const int i : order) {
      offered.push_back(rules.offer(batch, facts[i], request.correction(), field[i]));
    }
  };
  const auto [fleet, receipt] = call.write_facts(name, offer, request.validate_only());
  Response response;
  *response.mutable_receipt() = receipt;
  PointVerdicts verdicts = verdicts_in(fleet, call);
  verdicts.place(offered);
  for (const PointFact& fact : offered) {
    add_if_quarantined(fact, request.validate_only() && request.correction(), fleet, verdicts, call,
                       *response.mutable_receipt());
  }
  return response;
}

// `change` offers a new version of a stored fact, and returns its identity.
template <class Body>
Body amend(const std::string& parent, const std::function<Identity(WriteBatch&)>& change,
           const ServedCall& call) {
  Identity identity;
  const auto offer = [&](WriteBatch& batch) { identity = change(batch); };
  const FleetRecord fleet = call.write_facts(parse_fleet_name(parent, "parent"), offer).fleet;
  const std::vector<Fact> versions = call.journal().versions(fleet.id, identity);
  if (versions.empty()) {
    throw Error(Code::kNotFound, "the fleet has been deleted");
  }
  return TypedPointRules<Body>::listed(versions.back());
}

template <class Body>
Body withdraw(const TypedPointRules<Body>& rules, const std::string& parent, const Body& fact,
              const ServedCall& call) {
  const Field field(std::string(rules.noun));
  return amend<Body>(
      parent, [&](WriteBatch& batch) { return rules.withdraw(batch, fact, field); }, call);
}

// By tail, and then by flight, hours or date. A tab sorts before every character of an ID.
std::string listing_key(const PointFact& fact) {
  const Identity& identity = fact.identity;
  const Place place = fact.place.leading();
  const std::string when = place.after_flight ? fmt::format("{:010}", identity.flight)
                           : place.hours      ? fmt::format("!h{:013.4f}", *place.hours)
                           : place.time       ? "!t" + date_text(*place.time)
                                              : "!";
  const bool is_inspection = identity.kind == FactKind::kInspection;
  return fmt::format("{}\t{}\t{}\t{}\t{}", identity.tail, when, identity.control_point,
                     is_inspection ? fact.as<v1::Inspection>().method() : "", identity.key);
}

// `facts` is the response's field for them.
template <class Response, class Request, class Body>
Response list(const TypedPointRules<Body>& rules, const Request& request,
              RepeatedPtrField<Body>* (Response::*facts)(), const ServedCall& call) {
  const FleetRecord fleet =
      call.engine.catalog().fleet(parse_fleet_name(request.parent(), "parent"));
  const std::optional<std::string> tail = listed_tail(fleet, request.tail());
  std::vector<PointFact> all = rules.read(call.journal(), fleet, tail, request.show_withdrawn());
  const auto withdrawn = std::ranges::partition(
      all, [](const PointFact& fact) { return !fact.as<Body>().withdrawn(); });
  PointVerdicts verdicts = verdicts_in(fleet, call);
  verdicts.place({all.begin(), withdrawn.begin()});
  if (!std::ranges::is_sorted(all, {}, listing_key)) {
    std::ranges::sort(all, {}, listing_key);
  }

  Response response;
  const auto add = [&](const PointFact& fact) {
    Body& listed = *(response.*facts)()->Add() = fact.as<Body>();
    if constexpr (requires { listed.doubts(); }) {
      if (!listed.withdrawn()) {
        const auto doubts = verdicts.doubts(fact);
        listed.mutable_doubts()->Assign(doubts.begin(), doubts.end());
      }
    }
  };
  response.set_next_page_token(Page(request).fill(all, listing_key, add));
  return response;
}

}  // namespace

v1::RecordInspectionsResponse record_inspections(const v1::RecordInspectionsRequest& request,
                                                 const ServedCall& call) {
  return record<v1::RecordInspectionsResponse>(inspection_rules(), request, request.inspections(),
                                               call);
}

v1::RecordRepairsResponse record_repairs(const v1::RecordRepairsRequest& request,
                                         const ServedCall& call) {
  return record<v1::RecordRepairsResponse>(repair_rules(), request, request.repairs(), call);
}

v1::RecordPartChangesResponse record_part_changes(const v1::RecordPartChangesRequest& request,
                                                  const ServedCall& call) {
  return record<v1::RecordPartChangesResponse>(part_change_rules(), request, request.part_changes(),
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
    const auto* given = &request.inspection();
    check_places<v1::Inspection>(
        inspection_rules(), parse_fleet_name(request.parent(), "parent"), {given, given + 1},
        [](int /*only*/) { return Field("inspection"); }, call);
    return amend<v1::Inspection>(
        request.parent(),
        [&](WriteBatch& batch) { return inspection_rules().correct(batch, *given, field); }, call);
  });

  api.writes(&record_part_changes);
  api.writes([](const v1::WithdrawPartChangeRequest& request, const ServedCall& call) {
    return withdraw(part_change_rules(), request.parent(), request.part_change(), call);
  });
  api.reads([](const v1::ListPartChangesRequest& request, const ServedCall& call) {
    return list(part_change_rules(), request, &v1::ListPartChangesResponse::mutable_part_changes,
                call);
  });

  api.writes(&record_repairs);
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
