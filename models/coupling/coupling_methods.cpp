#include "models/coupling/coupling_methods.h"

#include <utility>

#include "models/coupling/fleet_coupler.h"
#include "models/coupling/pairwise_coupler.h"

namespace fleettwin {

bool can_couple(const Filter& filter, CouplingMethod method) {
  if (method == CouplingMethod::kPairwise) {
    return filter.supports().pairwise_coupling;
  }
  return method == CouplingMethod::kNone || filter.supports().fleet_coupling;
}

std::shared_ptr<const Coupler> make_coupler(std::shared_ptr<const Filter> filter,
                                            const CouplingOptions& options,
                                            std::vector<GroupMember> senders) {
  if (options.method == CouplingMethod::kNone || !can_couple(*filter, options.method)) {
    return nullptr;
  }
  return options.method == CouplingMethod::kFleet
             ? make_fleet_coupler(std::move(filter), options.fleet, std::move(senders))
             : make_pairwise_coupler(std::move(filter), options.pairwise, std::move(senders));
}

}  // namespace fleettwin
