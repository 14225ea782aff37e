#pragma once

#include "fleettwin/v1/twin.pb.h"
#include "server/twin/answers/service_clock.h"

namespace fleettwin {

/// Adds every inspection, repair and part change of a control point, whatever became of it: those
/// of the parts that came off, and then those of the part that is fitted. `clock` is the twin's.
/// The answer must have its parameters' priors already, if it is to have any.
void add_records(const FleetState& fleet, const TailTwin& twin, std::size_t index,
                 const ServiceClock& clock, v1::ControlPointTwin& answer);

/// Sets the after_flight, crack_size, size_bound and unsized of an answer about an inspection.
template <class Answer>
void describe_finding(const PointFact& inspection, Answer& answer) {
  const auto& found = inspection.as<v1::Inspection>();
  answer.set_after_flight(inspection.flight);
  answer.set_crack_size(found.crack_size());
  answer.set_size_bound(found.size_bound());
  answer.set_unsized(found.unsized());
}

}  // namespace fleettwin
