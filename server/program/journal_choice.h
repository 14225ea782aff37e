#pragma once

#include <memory>

#include "server/program/settings.h"
#include "server/store/data_directory.h"
#include "server/store/journal.h"

namespace fleettwin {

/// The settings' cluster, with a scheme on every server. Throws std::runtime_error if they name
/// none, or are malformed or unsafe.
NatsOptions checked_cluster(const Settings& settings);

/// The folder's own journal, or the cluster's. It throws rather than start a folder of one kind as
/// the other, which would then seem to have no fleets and no tokens. With a cluster it returns once
/// it has caught up, with the fleets too if `joins`, and throws CutOff if it cannot yet.
std::unique_ptr<Journal> open_journal(const Settings& settings, const DataDirectory& directory,
                                      bool joins);

}  // namespace fleettwin
