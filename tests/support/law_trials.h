#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/damage/crack/crack_options.h"
#include "models/loads/cycle.h"

namespace fleettwin {

/// A crack under each law that does not separate, by name, for peak stresses of about 150 MPa. The
/// constants are invented, in the range of aluminium alloys.
std::map<std::string, CrackOptions> sampled_laws();

/// How far the fast path is from LawOracle, at worst over particles two sds to either side.
struct LawErrors {
  /// In the size at three quarters of the life, over the growth so far.
  double growth = 0;
  double life = 0;
};

/// The flights are flown in turn, again and again.
LawErrors law_errors(const CrackOptions& options, const std::vector<std::vector<Cycle>>& flights);

}  // namespace fleettwin
