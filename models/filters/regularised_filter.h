#pragma once

#include "models/filters/filter.h"

namespace fleettwin {

/// The regularised particle filter of Li et al. (2017), for a model that is costly to replay and
/// has discrete states. It reweights the particles where they stand, resamples them, and jitters
/// their continuous columns. Only if too few of them fit the finding does it fall back on
/// tempering.
///
/// With `restarts_at_measurements`, the size is reset to each measurement, as in that paper.
std::shared_ptr<const Filter> make_regularised_filter(std::shared_ptr<const DamageModel> model,
                                                      bool restarts_at_measurements = false);

}  // namespace fleettwin
