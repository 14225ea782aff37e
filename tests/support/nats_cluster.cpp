#include "tests/support/nats_cluster.h"

#include <fmt/format.h>
#include <httplib.h>

#include <stdexcept>

namespace fleettwin {
namespace {

// A stream's entry has its name, its leader and then its description.
bool leads(const std::string& report, const std::string& node, const std::string& fleet) {
  const std::size_t description = report.find(fmt::format("\"The fleet {}\"", fleet));
  const std::size_t leader = report.rfind("\"leader\"", description);
  return description != std::string::npos && leader != std::string::npos &&
         report.substr(leader).starts_with(fmt::format(R"("leader": "{}")", node));
}

std::string report_of(const std::string& monitor) {
  const auto response =
      httplib::Client("http://" + monitor).Get("/jsz?accounts=1&streams=1&config=1");
  return response ? response->body : "";
}

// Below the ports that the kernel hands out, which it could give to another before they are bound.
// Each process starts at its own.
std::string free_address() {
  constexpr int kPorts = 22'000;
  static int step = 0;
  while (step < kPorts) {
    const auto port = static_cast<std::uint16_t>(10'000 + (getpid() * 211 + step++) % kPorts);
    const sockaddr_in address{
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int probe = socket(AF_INET, SOCK_STREAM, 0);
    const bool is_bound =
        probe >= 0 && bind(probe, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
    close(probe);
    if (is_bound) {
      return fmt::format("127.0.0.1:{}", port);
    }
  }
  throw std::runtime_error("there is no free port");
}

}  // namespace

NatsCluster::NatsCluster(std::size_t size) : nodes_(size) {
  std::vector<std::string> routes;
  for (Node& node : nodes_) {
    node.name = fmt::format("nats-{}", routes.size());
    node.address = free_address();
    node.route = free_address();
    node.monitor = free_address();
    routes.push_back("nats://" + node.route);
  }
  for (Node& node : nodes_) {
    std::string settings =
        fmt::format("server_name: {}\nlisten: {}\nhttp: {}\njetstream {{ store_dir: \"{}\" }}\n",
                    node.name, node.address, node.monitor, (folder_.path() / node.name).string());
    if (size > 1) {
      settings += fmt::format("cluster {{ name: trial, listen: {}, routes: [{}] }}\n", node.route,
                              fmt::join(routes, ", "));
    }
    node.process.emplace(
        "/usr/sbin/nats-server",
        std::vector<std::string>{"-c", folder_.write(node.name + ".conf", settings), "-l",
                                 "/dev/stdout"});
    node.process->await_output("Server is ready");
  }
}

NatsOptions NatsCluster::options() const {
  NatsOptions options{.replicas = static_cast<int>(nodes_.size())};
  for (const Node& node : nodes_) {
    options.servers.push_back("nats://" + node.address);
  }
  return options;
}

std::vector<std::string> NatsCluster::flags() const {
  return {"--journal", fmt::format("{}", fmt::join(options().servers, ",")), "--journal-replicas",
          std::to_string(nodes_.size())};
}

void NatsCluster::kill_leader_of(const std::string& fleet) {
  for (Node& node : nodes_) {
    if (leads(report_of(node.monitor), node.name, fleet)) {
      node.process.reset();
      return;
    }
  }
  throw std::runtime_error("no node leads the stream of " + fleet);
}

double NatsCluster::stored_bytes() const {
  double bytes = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder_.path())) {
    const bool is_message = file.path().string().find("/streams/") != std::string::npos;
    bytes += file.is_regular_file() && is_message ? static_cast<double>(file.file_size()) : 0;
  }
  return bytes;
}

}  // namespace fleettwin
