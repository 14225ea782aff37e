#pragma once

// A definition can be valid and still not be what its author meant, as when a rate is in metres.

#include <span>

#include "fleettwin/v1/fleet.pb.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

/// The definition's implied lives under nominal loads, and its warnings.
v1::Plausibility plausibility_of(const FleetModel& model);

/// The same under recorded flights, whose totals are given for each control point.
v1::Plausibility plausibility_under(const FleetModel& model, std::span<const LoadTotals> recorded);

/// From new, in mean flights of `flights`, with the priors' medians and no noise.
double median_life(const DamageModel& model, const LoadTotals& flights);

/// Adds a warning if no metal bears that stress.
void warn_of_stress(std::string_view what, double stress, v1::FleetDefinition::Units units,
                    std::vector<std::string>& warnings);

}  // namespace fleettwin
