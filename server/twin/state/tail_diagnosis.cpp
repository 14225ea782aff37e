#include "server/twin/state/tail_diagnosis.h"

#include <fmt/core.h>

#include <functional>

namespace fleettwin {
namespace {

// Gives a part's diagnosis from its observations, its name and its last diagnosis.
using PartDiagnoser = std::function<DiagnosedPoint(std::span<const Observation>, const std::string&,
                                                   const TailTwin::Part&)>;

void diagnose_parts(std::size_t index, const PartTracer& tracer, const PartDiagnoser& diagnoser,
                    Sequence now, TailTwin& twin) {
  const TailTwin::Point& before = twin.points[index];
  const ControlPoint& point = twin.fleet->control_points[index];
  std::vector<TracedPart> traced = tracer.trace(twin, index);
  std::vector<TailTwin::Part> parts;
  for (auto& [life, observations] : traced) {
    const std::size_t place = parts.size();
    const bool is_fitted = place + 1 == traced.size();
    // It names random numbers and snapshots. No tail's ID has a tab.
    const std::string name = is_fitted ? twin.tail : fmt::format("{}\t{}", twin.tail, place);
    TailTwin::Part& part = parts.emplace_back();
    if (is_fitted || !life.has_moved_on) {
      const TailTwin::Part none;
      const TailTwin::Part& last =
          is_fitted ? before : (place < before.removed.size() ? before.removed[place] : none);
      part = {diagnoser(observations, name, last)};
    }
    part.life = std::make_shared<PartLife>(std::move(life));
    part.key = twin.fleet->stream_key(name, point);
  }
  TailTwin::Part fitted = std::move(parts.back());
  parts.pop_back();
  twin.set_point(index, std::move(fitted), std::move(parts), now);
}

}  // namespace

void diagnose_tail(const TwinContext& context, const FleetRecord& fleet, const PartTracer& tracer,
                   const Interrupt& interrupt, TailTwin& twin) {
  twin.points.resize(fleet.model->control_points.size());
  context.pool->for_each(twin.points.size(), [&](std::size_t index) {
    const auto diagnoser = [&](std::span<const Observation> observations, const std::string& name,
                               const TailTwin::Part& before) {
      return diagnose(context, fleet, name, fleet.model->control_points[index], observations,
                      before, interrupt);
    };
    diagnose_parts(index, tracer, diagnoser, fleet.sequence, twin);
  });
}

void diagnose_without(const Identity& record, std::size_t index, const PartTracer& tracer,
                      const Interrupt& interrupt, TailTwin& twin) {
  const ControlPoint& point = twin.fleet->control_points[index];
  const auto diagnoser = [&](std::span<const Observation> observations, const std::string& name,
                             const TailTwin::Part& before) -> DiagnosedPoint {
    const auto is_it = [&](const PartRecord& each) { return each.fact.identity == record; };
    return std::ranges::any_of(before.life->records, is_it)
               ? diagnose_hypothetically(point, twin.fleet->stream_key(name, point), observations,
                                         interrupt)
               : static_cast<const DiagnosedPoint&>(before);
  };
  diagnose_parts(index, tracer, diagnoser, 0, twin);
}

}  // namespace fleettwin
