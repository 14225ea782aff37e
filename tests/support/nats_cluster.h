#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "server/cluster/nats_options.h"
#include "tests/support/process.h"

namespace fleettwin {

/// Real NATS servers with JetStream, on loopback. It returns once they take connections, which may
/// be before they have a leader.
class NatsCluster {
 public:
  explicit NatsCluster(std::size_t size);

  NatsOptions options() const;
  /// For a server.
  std::vector<std::string> flags() const;

  /// Kills the node that leads a fleet's stream.
  void kill_leader_of(const std::string& fleet);
  /// Of the streams' files on all nodes.
  double stored_bytes() const;

 private:
  struct Node {
    std::string name;
    std::string address;
    std::string route;
    std::string monitor;
    std::optional<Process> process;
  };

  ScratchFolder folder_;
  std::deque<Node> nodes_;
};

}  // namespace fleettwin
