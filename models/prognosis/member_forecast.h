#pragma once

#include "models/coupling/coupler.h"
#include "models/prognosis/forecast.h"

namespace fleettwin {

/// The member after all its flights, from particles that stand after flight `from`.
inline Forecast forecast_member(const DamageModel& model, const GroupMember& member,
                                const Particles& particles, std::uint32_t from) {
  return {model,
          particles,
          member.flights(from, member.flights_flown),
          from,
          member.flights_flown,
          member.key,
          member.has_survived_its_flights()};
}

/// From its coupled particles. If those are null it fetches the member's own, which can be slow.
inline Forecast forecast_member(const DamageModel& model, const GroupMember& member,
                                const CoupledPosterior* coupled, const Interrupt& interrupt) {
  return coupled != nullptr
             ? forecast_member(model, member, coupled->particles, coupled->flight)
             : forecast_member(model, member, *member.own->fetch_particles(interrupt),
                               member.own->observed_after());
}

}  // namespace fleettwin
