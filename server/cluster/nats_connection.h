#pragma once

// Private to this folder, which keeps libnats out of its interface.

#include <nats/nats.h>

#include <memory>
#include <string>
#include <string_view>

#include "server/cluster/nats_options.h"

namespace fleettwin {

template <auto kDestroy>
struct Destroy {
  void operator()(auto* object) const { kDestroy(object); }
};

template <class Object, auto kDestroy>
using Owned = std::unique_ptr<Object, Destroy<kDestroy>>;
using NatsConnection = Owned<natsConnection, natsConnection_Destroy>;

/// Why this thread's last call of libnats failed.
std::string reason_of(natsStatus status);
/// Throws a StoreError about `what` unless the call succeeded.
void require(natsStatus status, std::string_view what);

/// The connection then reconnects for ever. Throws JournalUnreachable if no server answers, and
/// StoreError if one refuses.
NatsConnection connect_to_nats(const NatsOptions& given);

}  // namespace fleettwin
