#pragma once

#include "models/damage/damage_model.h"
#include "models/inference/detection.h"

namespace fleettwin {

/// The factor by which a crack of the method's typical size grows in those flights, with the
/// priors' median parameters.
double typical_growth(const FlightInterval& flights, const DamageModel& model,
                      const Detection& method);

/// Whether the flights between two inspections by one method are too few for the second to be a
/// new chance of finding a crack. What hides a crack once, such as its shape or its place, hides it
/// again until it has grown.
///
/// They are too few if the typical growth is less than a tenth.
bool is_repeat_after(const FlightInterval& flights, const DamageModel& model,
                     const Detection& method);

}  // namespace fleettwin
