#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/damage/damage_model.h"
#include "models/loads/load_model.h"
#include "models/network/network.h"

namespace fleettwin {

/// A damage model that is a network, stepped once for each cycle.
///
/// The network has the input "measured_load", which is the cycle's range; the state "crack_size";
/// and the static nodes "initial_size" and "critical_size". Every other static node is a parameter,
/// and every discrete state is reported, so a new kind of damage is only a new node.
struct NetworkOptions {
  std::vector<Node> nodes;
  /// The states that a repair puts back to zero. A replacement puts all back to their start.
  std::vector<std::string> repaired_states;
  /// Without it, that of a new part.
  std::optional<Prior> repair_size;
  /// The loads that the network is known to hold for.
  double least_load = 0;
  double largest_load = 0;
  LoadModel::Kind load_model = LoadModel::Kind::kAutomatic;
};

/// Throws std::invalid_argument if the network is malformed.
std::shared_ptr<const DamageModel> make_network_model(NetworkOptions options);

}  // namespace fleettwin
