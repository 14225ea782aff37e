#pragma once

#include "models/filters/filter.h"

namespace fleettwin {

/// An OnlineFilter of particles whose fixed parameters move by kernel smoothing with shrinkage (Liu
/// and West 2001). `bandwidth` is the kernel's share of their sd, up to one. Sensor values pass
/// screen_reading() first, and an unexplained finding restarts the size as in a PathFilter.
std::shared_ptr<const Filter> make_liu_west_filter(std::shared_ptr<const DamageModel> model,
                                                   double bandwidth = 0.3);

/// The bandwidth √(1 − a²), with a = (3δ − 1) / 2δ, for their discount factor δ in [1/3, 1).
double liu_west_bandwidth(double discount);

}  // namespace fleettwin
