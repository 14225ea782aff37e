#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include <array>

#include "client/cli/commands.h"
#include "client/cli/moments.h"
#include "client/cli/wording.h"

namespace fleettwin {
namespace {

// The cells for a fact's tail, flight, control point and content.
using Subject = std::array<std::string, 4>;

template <class Work>
Subject subject_of_work(const Work& work, const std::string& content) {
  return {work.tail(), std::to_string(work.after_flight()), work.control_point(),
          work.withdrawn() ? "withdrawn" : content};
}

std::string content_of(const v1::Reading& reading) {
  std::vector<std::string> values;
  for (const auto& component : reading.components()) {
    values.push_back(fmt::format("{} {}", component.name(), component.value()));
  }
  return fmt::format("{}", fmt::join(values, ", "));
}

Subject subject_of(const v1::Fact& fact) {
  switch (fact.body_case()) {
    case v1::Fact::kTail:
      return {fact.tail().tail(), "", "", fact.tail().retired() ? "retired" : "in service"};
    case v1::Fact::kFlight:
      return {fact.flight().tail(), std::to_string(fact.flight().number())};
    case v1::Fact::kInspection:
      return subject_of_work(fact.inspection(), finding_of(fact.inspection().crack_size(),
                                                           fact.inspection().unsized()));
    case v1::Fact::kRepair:
      return subject_of_work(fact.repair(),
                             lower_case(v1::Repair::Kind_Name(fact.repair().kind())));
    case v1::Fact::kReading:
      return subject_of_work(fact.reading(), content_of(fact.reading()));
    case v1::Fact::kToken:
      return {"", "", "",
              fmt::format("{} {}", fact.token().name(),
                          fact.token().revoked()
                              ? "revoked"
                              : "created as " + lower_case(v1::Role_Name(fact.token().role())))};
    default:
      return {"", "", "", fact.deleted_fleet()};
  }
}

v1::ListFactsRequest request_of(const Arguments& arguments) {
  v1::ListFactsRequest request;
  request.set_parent(arguments.fleet.empty() ? "" : fleet_name(arguments.fleet));
  request.set_tail(arguments.tail);
  request.set_kind(arguments.fact_kind);
  request.set_recorded_by(arguments.token_name);
  if (!arguments.since.empty()) {
    *request.mutable_start_time() = time_in(arguments.since, "--since");
  }
  if (!arguments.before.empty()) {
    *request.mutable_end_time() = time_in(arguments.before, "--before");
  }
  return request;
}

}  // namespace

void show_audit_trail(const Arguments& arguments) {
  bool is_first = true;
  arguments.client().list_facts(request_of(arguments), [&](const v1::ListFactsResponse& page) {
    Table table({{"fact"},
                 text_column("time"),
                 text_column("by"),
                 text_column("kind"),
                 text_column("tail"),
                 {"flight"},
                 text_column("control_point"),
                 text_column("content"),
                 text_column("replaces")});
    for (const v1::Fact& fact : page.facts()) {
      if (arguments.format == Format::kJson) {
        fmt::print("{}", to_json(fact, true));
      }
      const auto* kind = v1::Fact::descriptor()->FindFieldByNumber(fact.body_case());
      const auto [tail, flight, control_point, content] = subject_of(fact);
      table.add({std::to_string(fact.sequence()),
                 google::protobuf::util::TimeUtil::ToString(fact.record_time()), fact.recorded_by(),
                 kind == nullptr ? "" : kind->name(), tail, flight, control_point, content,
                 fact.replaces() ? "yes" : ""});
    }
    if (arguments.format == Format::kTable) {
      fmt::print("{}{}", is_first ? "" : "\n", table.aligned());
    } else if (const std::string csv = table.csv(); arguments.format == Format::kCsv) {
      fmt::print("{}", is_first ? csv : csv.substr(csv.find('\n') + 1));
    }
    is_first = false;
  });
}

}  // namespace fleettwin
