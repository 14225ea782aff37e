#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/library/client.h"
#include "tests/support/process.h"

namespace fleettwin {

/// The real server on loopback, with a data folder that outlives its restarts.
class TestServer {
 public:
  explicit TestServer(int threads = 2, std::vector<std::string> flags = {}) {
    start(threads, std::move(flags));
  }

  /// After a stop, it comes back on the same gRPC port.
  void start(int threads = 2, std::vector<std::string> flags = {});
  Outcome stop(int signal);
  void signal(int number) const { process_.value().signal(number); }

  /// Resident, in bytes.
  double peak_memory() const;
  const std::string& address() const { return address_; }
  const std::string& http_address() const { return http_address_; }
  const std::filesystem::path& data() const { return data_.path(); }
  Client client() const { return Client({.server = address_}); }

  Outcome cli(std::vector<std::string> arguments) const;
  /// The command's standard output. Throws if it fails.
  std::string run(const std::vector<std::string>& arguments) const;

  /// The body of a GET that succeeds, or else nothing.
  std::string get(const std::string& path) const;
  /// The value of a series in /metrics. Throws if there is none.
  double metric(const std::string& series) const;

 private:
  ScratchFolder data_;
  std::string address_ = "127.0.0.1:0";
  std::string http_address_;
  std::optional<Process> process_;
};

}  // namespace fleettwin
