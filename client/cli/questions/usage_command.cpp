#include <fmt/core.h>

#include "client/cli/commands.h"
#include "client/cli/output/table.h"
#include "client/cli/output/wording.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

std::string fixed_if(bool is_known, double value, int decimals) {
  return is_known ? fmt::format("{:.{}f}", value, decimals) : "";
}

Table usage_table(const v1::FleetUsage& usage, bool is_for_people) {
  const auto heading = [is_for_people](std::string name) {
    std::ranges::replace(name, is_for_people ? '_' : ' ', ' ');
    return name;
  };
  Table table({text_column("tail"), text_column(heading("control_point")), "hours",
               heading("equivalent_hours"), "severity", heading("recorded_severity"),
               heading("estimated_share"), text_column("serial"), text_column("flags")});
  const int more = is_for_people ? 0 : 2;
  for (const v1::TailUsage& tail : usage.tails()) {
    for (const v1::ControlPointUsage& point : tail.control_points()) {
      table.add({tail.tail(), point.control_point(),
                 fixed_if(point.has_hours(), point.hours(), 1 + more),
                 fixed_if(point.has_equivalent_hours(), point.equivalent_hours(), 1 + more),
                 fixed_if(point.has_severity(), point.severity(), 2 + more),
                 fixed_if(point.has_recorded_severity(), point.recorded_severity(), 2 + more),
                 fixed_if(point.has_severity(), point.estimated_share(), 2 + more), point.serial(),
                 names_of(point.flags())});
    }
  }
  return table;
}

Table exceedance_table(const v1::FleetUsage& usage) {
  Table table(
      {text_column("tail"), text_column("channel"), "level", "exceedances", text_column("per")});
  const auto add = [&](const std::string& tail, const auto& curves) {
    for (const v1::ExceedanceCurve& curve : curves) {
      for (int i = 0; i < curve.levels_size(); ++i) {
        table.add({tail, curve.channel(), fmt::format("{:.6g}", curve.levels(i)),
                   rounded(curve.counts(i)), curve.per_flights() ? "1000 flights" : "1000 hours"});
      }
    }
  };
  add("*", usage.exceedances());
  for (const v1::TailUsage& tail : usage.tails()) {
    add(tail.tail(), tail.exceedances());
  }
  return table;
}

struct ShowUsage : Options {
  const Words& tails = optional<Words>("TAIL", "Only these tails");
  Question question{*this};
  const bool& exceedances = flag(
      "--exceedances", "Give how often each load level is passed instead, with * for the fleet");

  void run(const ConnectionOptions& connection) const {
    v1::GetUsageRequest request;
    request.set_name(fleet_name(question.fleet));
    request.mutable_tails()->Assign(tails.begin(), tails.end());
    request.set_with_exceedances(exceedances);
    question.fill(request);
    const v1::FleetUsage usage = connection.client().get_usage(request);
    if (exceedances || question.format != Format::kTable) {
      print(question.format, exceedances ? exceedance_table(usage) : usage_table(usage, false),
            usage);
      return;
    }
    std::set<int> flags;
    for (const v1::TailUsage& tail : usage.tails()) {
      flags.insert(tail.flags().begin(), tail.flags().end());
    }
    fmt::print(
        "Equivalent hours of {}. From facts 1 to {}.\n\n{}{}{}",
        usage.has_defined_baseline() ? "the definition's baseline" : "the fleet's mean usage",
        usage.sequence(), usage_table(usage, true).aligned(),
        explain(flags) + note_failures(usage.tails()), note_new_tails(usage.tails()));
  }
};

}  // namespace

void add_usage_command(CommandGroup root) {
  root.add<ShowUsage>("usage", "Equivalent flight hours and severity against a baseline",
                      {"usage --fleet demo", "usage A1 --fleet demo --exceedances --format csv"});
}

}  // namespace fleettwin::cli
