#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace grpc {
class Channel;
}

namespace fleettwin {

class AccessControl;
class Tls;
struct Caller;

struct HttpOptions {
  std::string host;
  /// 0 picks a free one.
  int port = 0;
  /// Other sites whose pages may call the API.
  std::vector<std::string> origins;
  /// Names that the server goes by, beside its addresses and localhost.
  std::vector<std::string> names;
  /// Null for plain HTTP.
  const Tls* tls = nullptr;
};

/// Serves the dashboard, the API as JSON, /healthz and /metrics until it is destroyed.
class HttpServer {
 public:
  /// `api` leads to the gRPC server. `metrics` gives Prometheus's text for a caller, and is called
  /// from any thread. Throws std::runtime_error if it cannot listen.
  HttpServer(const HttpOptions& options, std::shared_ptr<grpc::Channel> api,
             const AccessControl& access, std::function<std::string(const Caller&)> metrics);
  ~HttpServer();

  int port() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

/// Whether a server at that address answers /healthz. Its certificate is not checked, as no secret
/// is sent.
bool is_healthy(const std::string& host, int port, bool has_tls);

}  // namespace fleettwin
