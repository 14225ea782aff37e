#pragma once

#include <stdexcept>

#include "proto/resource_name.h"
#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/answers/service_clock.h"

namespace fleettwin {

/// Builds what all answers about a tail have in common. `answer_point(index, point)` fills in
/// one control point and returns its flags. A numerical failure is reported on that point alone.
/// With `only`, the other control points are left out.
template <class Answer, class AnswerPoint>
Answer answer_tail(const FleetState& fleet, const TailTwin& twin, const ServiceClock& clock,
                   const AnswerPoint& answer_point,
                   std::optional<std::size_t> only = std::nullopt) {
  Answer answer;
  answer.set_name(tail_name(fleet.record.name(), twin.tail));
  answer.set_tail(twin.tail);
  answer.set_sequence(fleet.record.sequence);
  answer.set_flights_flown(twin.flights_flown);

  *answer.mutable_now() = clock.now();
  answer.set_taken_as_new(twin.is_taken_as_new());
  Flags all;
  if (fleet.record.tails->at(twin.tail).retired) {
    all.insert(v1::RETIRED);
  }
  for (std::size_t index = 0; index < twin.points.size(); ++index) {
    if (only.value_or(index) != index) {
      continue;
    }
    auto& point = *answer.add_control_points();
    Flags flags;
    try {
      flags = answer_point(index, point);
    } catch (const std::domain_error& error) {
      point.Clear();
      point.set_error(error.what());
      flags = {v1::FAILED};
    }
    point.set_control_point(fleet.record.model->control_points[index].name);
    point.mutable_flags()->Assign(flags.begin(), flags.end());
    all.merge(flags);
  }
  answer.mutable_flags()->Assign(all.begin(), all.end());
  return answer;
}

}  // namespace fleettwin
