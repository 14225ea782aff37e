#pragma once

#include "models/filters/filter.h"

namespace fleettwin {

/// A PathFilter that assimilates by tempering: resample-move (Gilks and Berzuini 2001) inside a
/// sequential Monte Carlo sampler. It is exact up to sampling error, however precise or surprising
/// an inspection is. Each move replays every step, so it suits few observations and a cheap model.
std::shared_ptr<const Filter> make_tempered_filter(std::shared_ptr<const DamageModel> model);

}  // namespace fleettwin
