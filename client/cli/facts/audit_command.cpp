#include <google/protobuf/util/time_util.h>

#include "client/cli/command.h"
#include "client/cli/facts/fact_kinds.h"
#include "client/cli/options/time_options.h"

namespace fleettwin::cli {
namespace {

AuditCells audit_cells_of(const v1::Fact& fact) {
  for (const FactKind& kind : fact_kinds()) {
    if (kind.body == fact.body_case()) {
      return kind.audit_cells(fact);
    }
  }
  if (fact.has_tail()) {
    return {.tail = fact.tail().tail(),
            .content = fact.tail().retired() ? "retired" : "in service"};
  }
  if (fact.has_token()) {
    const v1::Token& token = fact.token();
    const std::string role = lower_case(v1::Role_Name(token.role()));
    return {.content = token.name() + (token.revoked() ? " revoked" : " created as " + role)};
  }
  return {.content = fact.deleted_fleet()};
}

// The schema's kinds, but for those of the server's own journal.
Options::Choices<v1::Fact::Kind> kinds_of_a_fleet() {
  Options::Choices<v1::Fact::Kind> kinds{{"any", v1::Fact::KIND_UNSPECIFIED}};
  for (int i = 1; i < v1::Fact::Kind_descriptor()->value_count(); ++i) {
    const auto kind = static_cast<v1::Fact::Kind>(v1::Fact::Kind_descriptor()->value(i)->number());
    if (kind != v1::Fact::TOKEN && kind != v1::Fact::DELETED_FLEET) {
      kinds.emplace_back(lower_case(v1::Fact::Kind_Name(kind)), kind);
    }
  }
  return kinds;
}

struct ShowAuditTrail : Options {
  const std::string& tail = optional("TAIL", "Only this tail's");
  const std::string& fleet =
      optional("--fleet", "Without it: tokens, and fleets that were deleted");
  const v1::Fact::Kind& kind =
      choice<v1::Fact::Kind>("--kind", "Only facts of this kind", kinds_of_a_fleet());
  const std::string& token_name = optional("--by", "Only this token's");
  const std::string& since = optional("--since", "Only those stored at or after this time");
  const std::string& before = optional("--before", "Only those stored before this time");
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    v1::ListFactsRequest request;
    request.set_parent(fleet.empty() ? "" : fleet_name(fleet));
    request.set_tail(tail);
    request.set_kind(kind);
    request.set_recorded_by(token_name);
    if (!since.empty()) {
      *request.mutable_start_time() = parse_time(since, "--since");
    }
    if (!before.empty()) {
      *request.mutable_end_time() = parse_time(before, "--before");
    }
    bool is_first = true;
    connection.client().list_facts(request, [&](const v1::ListFactsResponse& page) {
      Table table({"fact", text_column("time"), text_column("by"), text_column("kind"),
                   text_column("tail"), "flight", text_column("control_point"),
                   text_column("content"), text_column("replaces")});
      for (const v1::Fact& fact : page.facts()) {
        if (format == Format::kJson) {
          fmt::print("{}", to_json(fact, true));
        }
        const auto* body = v1::Fact::descriptor()->FindFieldByNumber(fact.body_case());
        const AuditCells cells = audit_cells_of(fact);
        table.add({std::to_string(fact.sequence()),
                   google::protobuf::util::TimeUtil::ToString(fact.record_time()),
                   fact.recorded_by(), body == nullptr ? "" : body->name(), cells.tail,
                   cells.flight, cells.control_point, cells.content, fact.replaces() ? "yes" : ""});
      }
      if (format == Format::kTable) {
        fmt::print("{}{}", is_first ? "" : "\n", table.aligned());
      } else if (const std::string csv = table.csv(); format == Format::kCsv) {
        fmt::print("{}", is_first ? csv : csv.substr(csv.find('\n') + 1));
      }
      is_first = false;
    });
  }
};

}  // namespace

void add_audit_command(CommandGroup root) {
  root.add<ShowAuditTrail>("audit", "Who sent which facts, and when",
                           {"audit --fleet demo A1 --kind inspection --since 2026-01-01", "audit"});
}

}  // namespace fleettwin::cli
