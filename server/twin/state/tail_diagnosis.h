#pragma once

#include "server/twin/history/part_tracer.h"
#include "server/twin/state/twin_context.h"

namespace fleettwin {

/// Runs the filter of each part that the tail has or has had, where its observations have changed.
void diagnose_tail(const TwinContext& context, const FleetRecord& fleet, const PartTracer& tracer,
                   const Interrupt& interrupt, TailTwin& twin);

/// The same for the parts at one control point that have had that record, with no snapshots, cache
/// or metrics. The tracer's twins must lack the record.
void diagnose_without(const Identity& record, std::size_t index, const PartTracer& tracer,
                      const Interrupt& interrupt, TailTwin& twin);

}  // namespace fleettwin
