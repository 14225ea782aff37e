#include "server/twin/planning/report.h"

#include <fmt/core.h>

#include "server/twin/answers/life_answer.h"
#include "server/twin/answers/records_answer.h"
#include "server/twin/answers/sensor_answer.h"
#include "server/twin/answers/usage_answer.h"
#include "server/twin/planning/plan.h"
#include "server/twin/planning/report_page.h"

namespace fleettwin {
namespace {

std::string revision_of(const FleetRecord& fleet, const JournalReader& journal) {
  std::vector<Fact> versions = journal.versions(fleet.id, {FactKind::kDefinition});
  std::erase_if(versions, [&](const Fact& fact) { return fact.sequence > fleet.sequence; });
  if (versions.empty()) {
    throw Error(Code::kNotFound, "the fleet has been deleted");
  }
  return fmt::format("revision {} of {}, checksum {:08x}", versions.size(),
                     date_text(versions.back().recorded_at / 1'000'000),
                     fleet.model->digest >> 32U);
}

}  // namespace

v1::Report write_report(const FleetState& fleet, const v1::GetReportRequest& request,
                        const TwinContext& context, const Interrupt& interrupt) {
  const FleetModel& model = *fleet.record.model;
  if (!request.options().control_point().empty()) {
    Field("options.control_point").refuse("must be left out, as a report is of the whole tail");
  }
  v1::PlanInspectionsRequest planned;
  *planned.mutable_tails() = request.tails();
  *planned.mutable_options() = request.options();
  planned.mutable_options()->set_horizon_flights(1);
  planned.set_with_remedies(true);
  const v1::InspectionPlan plan = plan_inspections(fleet, planned, context, interrupt);

  v1::LifeOptions future;
  *future.mutable_spectrum() = request.options().spectrum();
  *future.mutable_spectrum_weights() = request.options().spectrum_weights();
  *future.mutable_mission_mix() = request.options().mission_mix();
  const LifeQuestion question(future, model);
  std::vector<TailReport> tails(plan.tails_size());
  context.pool->for_each(tails.size(), [&](std::size_t i) {
    TailReport& tail = tails[i];
    tail.due = plan.tails(static_cast<int>(i));
    const TailTwin& twin = *fleet.tails.at(tail.due.tail());
    tail.life = answer_life(fleet, twin, question, interrupt);
    tail.usage = answer_tail_usage(fleet, twin);
    const ServiceClock clock(fleet, twin);
    for (std::size_t index = 0; index < twin.points.size(); ++index) {
      v1::ControlPointTwin& point = tail.records.emplace_back();
      point.set_control_point(model.control_points[index].name);
      *point.mutable_damage() = describe_damage(model, index);
      add_records(fleet, twin, index, clock, point);
    }
  });
  std::ranges::sort(tails, {}, [](const TailReport& tail) { return tail.due.tail(); });

  v1::Report report;
  report.set_sequence(fleet.record.sequence);
  report.set_pages(static_cast<std::uint32_t>(tails.size()));
  report.set_html(report_html({.fleet = fleet.record.name(),
                               .length_unit = length_unit(model.definition),
                               .limit = plan.limit(),
                               .has_defined_baseline = model.usage.baseline.has_value(),
                               .definition = revision_of(fleet.record, *context.journal),
                               .sequence = report.sequence(),
                               .written_at = microseconds_now() / 1'000'000},
                              tails));
  return report;
}

}  // namespace fleettwin
