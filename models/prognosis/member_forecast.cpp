#include "models/prognosis/member_forecast.h"

namespace fleettwin {

Forecast forecast_member(const DamageModel& model, const Member& member, const Coupled* coupled) {
  const auto own = coupled != nullptr ? nullptr : member.own->particles();
  const Particles& particles = coupled != nullptr ? coupled->particles : *own;
  const std::uint32_t from = coupled != nullptr ? coupled->flight : member.own->observed_after();
  const FlightInterval since = member.flights(from, member.flights_flown);
  return {model, particles, since, from, member.flights_flown, member.key};
}

}  // namespace fleettwin
