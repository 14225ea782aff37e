#pragma once

#include <functional>
#include <memory>

#include "server/program/settings.h"
#include "server/store/data_directory.h"
#include "server/store/journal.h"

namespace fleettwin {

/// The settings' cluster, with a scheme on every server. Throws std::runtime_error if they name
/// none, or are malformed or unsafe.
NatsOptions checked_cluster(const Settings& settings);

/// Runs `work` until it throws no JournalUnreachable, as a cluster that has just started or has
/// lost a leader needs some seconds. A command gives up after half a minute, and a server never.
void retry_while_unreachable(const Settings& settings, const std::function<void()>& work);

/// The folder's own journal, or the cluster's. It throws rather than start a folder of one kind as
/// the other, which would then seem to have no fleets and no tokens. For a server, it returns
/// once it has caught up with the cluster.
std::unique_ptr<Journal> open_journal(const Settings& settings, const DataDirectory& directory);

}  // namespace fleettwin
