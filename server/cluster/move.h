#pragma once

#include <cstddef>

#include "server/cluster/nats_options.h"
#include "server/store/data_directory.h"

namespace fleettwin {

struct Moved {
  std::size_t fleets = 0;
  /// Of those fleets.
  std::size_t facts = 0;
  /// The cluster had them all already, and perhaps more.
  bool was_there = false;
};

/// Copies a folder's journal into an empty cluster, reads it all back, and only then sets the
/// journal aside, so that the folder serves as a node's. Servers see all of it or none. It may be
/// repeated if it is interrupted. Throws StoreError.
Moved move_to_cluster(const DataDirectory& directory, const NatsOptions& options);

/// Gives a folder that has no journal one with all that the cluster has. The cluster keeps its
/// facts. Throws StoreError.
Moved move_from_cluster(const DataDirectory& directory, const NatsOptions& options);

}  // namespace fleettwin
