#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace grpc {
class Channel;
}

namespace fleettwin {

struct HttpOptions {
  std::string host;
  /// 0 picks a free one.
  int port = 0;
  /// Other sites whose pages may call the API.
  std::vector<std::string> origins;
  /// Names that the server goes by, beside its addresses and localhost.
  std::vector<std::string> names;
};

/// Serves the dashboard, the API as JSON, /healthz and /metrics until it is destroyed.
class HttpServer {
 public:
  /// `api` leads to the gRPC server. `metrics` gives Prometheus's text, and is called from any
  /// thread. Throws std::runtime_error if it cannot listen.
  HttpServer(const HttpOptions& options, std::shared_ptr<grpc::Channel> api,
             std::function<std::string()> metrics);
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  ~HttpServer();

  int port() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace fleettwin
