#pragma once

#include <memory>

#include "fleettwin/v1/definition.pb.h"
#include "models/damage/crack/crack_options.h"
#include "models/filters/filter.h"
#include "server/twin/definition/field.h"
#include "server/twin/definition/prior_definition.h"
#include "server/twin/definition/table_definition.h"

namespace fleettwin {

// Each throws an Error that names the first field at fault.

/// The size of a new or a repaired part's crack.
Prior build_flaw(const v1::Prior& given, const Prior& critical_size, const Field& field);

/// Options with the units and the three sizes of a model that has a crack.
template <class Given>
CrackOptions read_sizes(const Given& given, v1::FleetDefinition::Units units, const Field& field) {
  CrackOptions options;
  options.length_in_delta_k = units == v1::FleetDefinition::SI ? 0.001 : 1;
  options.critical_size =
      build_prior(given.critical_size(), field / "critical_size", kSmallestSize, kLargestSize);
  options.initial_size =
      build_flaw(given.initial_size(), options.critical_size, field / "initial_size");
  if (given.has_repair_size()) {
    options.repair_size =
        build_flaw(given.repair_size(), options.critical_size, field / "repair_size");
  }
  return options;
}

std::shared_ptr<const Filter> build_crack(const v1::ControlPoint& point,
                                          v1::FleetDefinition::Units units, const Field& field);

}  // namespace fleettwin
