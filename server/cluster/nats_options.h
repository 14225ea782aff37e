#pragma once

#include <string>
#include <vector>

namespace fleettwin {

/// How to reach a JetStream cluster, and what to keep there.
struct NatsOptions {
  /// Each is nats://HOST:PORT, or tls://HOST:PORT.
  std::vector<std::string> servers;
  /// A file with a NATS token, with USER:PASSWORD, or with a user's JWT and seed.
  std::string credentials;
  /// PEM files. Each implies TLS.
  std::string authorities;
  std::string certificate;
  std::string key;

  /// Begins the name of every stream and subject, so that deployments can share a cluster.
  std::string name = "fleettwin";
  /// How many copies NATS keeps of each stream that this server creates.
  int replicas = 3;

  bool has_tls() const {
    return !authorities.empty() || !certificate.empty() || servers.front().starts_with("tls://");
  }
};

}  // namespace fleettwin
