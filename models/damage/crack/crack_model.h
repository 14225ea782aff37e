#pragma once

#include <memory>

#include "models/damage/crack/crack_options.h"
#include "models/damage/damage_model.h"

namespace fleettwin {

/// Priors are truncated to the values that their quantities can take. The two exponents also stop
/// at normal scores of ±6, and the critical size at +6.
///
/// The parameter columns are initial_size, critical_size, log10_rate, exponent, gamma and
/// toughness if they are given, and then the error in ln rate at each discrepancy knot.
std::shared_ptr<const DamageModel> make_crack_model(const CrackOptions& options);

}  // namespace fleettwin
