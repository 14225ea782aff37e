#include "server/http/http_server.h"

#include <absl/strings/match.h>
#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include "proto/json.h"
#include "proto/suggestion.h"
#include "server/access/access_control.h"
#include "server/access/tls.h"
#include "server/dashboard/assets.h"
#include "server/http/json_api.h"
#include "server/http/listener.h"
#include "server/http/site_policy.h"

namespace fleettwin {
namespace {

using httplib::Request;
using httplib::Response;
using Outcome = httplib::Server::HandlerResponse;

constexpr std::size_t kThreads = 128;
constexpr int kMostStreams = 64;
constexpr std::size_t kLargestBody = 64 << 20;

// For the faults of HTTP itself, which have statuses that no gRPC code maps to.
void refuse(int status, const std::string& reason, Response& response) {
  report({Code::kInvalidArgument, reason}, response);
  response.status = status;
}

const google::protobuf::MethodDescriptor& method_of(const Request& request) {
  const auto* method = find_method(request.path);
  if (method == nullptr) {
    throw Error(Code::kNotFound, fmt::format("there is nothing at {}", quote(request.path)));
  }
  return *method;
}

void report_exception(const Request& /*request*/, Response& response,
                      const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    report(error, response);
  } catch (const std::exception& error) {
    spdlog::error("an HTTP request failed: {}", error.what());
    report({Code::kInternal, error.what()}, response);
  }
}

}  // namespace

struct HttpServer::Parts {
  // Comes before the body is read.
  Outcome admit(const Request& request, Response& response) const {
    if (request.method == "GET" && request.path == "/healthz") {
      response.set_content("ok\n", "text/plain");
      return Outcome::Handled;
    }
    if (tls != nullptr && tls->needs_client_certificate() &&
        !Listener::connection().has_verified_certificate()) {
      throw Error(Code::kPermissionDenied, "this server needs a client certificate");
    }
    policy.check(request);
    if (const std::string origin = request.get_header_value("Origin"); policy.shares_with(origin)) {
      response.set_header("Access-Control-Allow-Origin", origin);
    }
    if (request.method == "OPTIONS") {
      response.status = 204;
      response.set_header("Access-Control-Allow-Methods", "GET, POST");
      response.set_header("Access-Control-Allow-Headers",
                          "Authorization, Content-Type, Last-Event-ID");
      response.set_header("Access-Control-Allow-Private-Network", "true");
      response.set_header("Access-Control-Max-Age", "600");
    } else if (request.method != "GET" && request.method != "HEAD" && request.method != "POST") {
      response.set_header("Allow", "GET, HEAD, POST, OPTIONS");
      refuse(405, "the method must be GET or POST", response);
    } else {
      return Outcome::Unhandled;
    }
    return Outcome::Handled;
  }

  void get(const Request& request, Response& response) {
    if (request.path == "/metrics") {
      const Caller caller = access->identify(request.get_header_value("Authorization"));
      response.set_content(metrics(caller), "text/plain; version=0.0.4");
    } else if (const auto asset = find_asset(request.path)) {
      response.set_header("ETag", asset->tag);
      if (request.get_header_value("If-None-Match") == asset->tag) {
        response.status = 304;
      } else {
        response.set_content(asset->bytes.data(), asset->bytes.size(), asset->type);
      }
    } else if (const auto& method = method_of(request); JsonApi::sends_events(method)) {
      const std::string query = json_object({request.params.begin(), request.params.end()});
      api.answer(method, query, request, Listener::connection(), response);
    } else {
      response.set_header("Allow", "POST");
      refuse(405, "this must be called by POST", response);
    }
  }

  void post(const Request& request, Response& response, const httplib::ContentReader& read) {
    const auto& method = method_of(request);
    // The call is checked in full later. This avoids buffering the body of a caller with no token.
    access->identify(request.get_header_value("Authorization"));
    // A form cannot send this type, so even a browser that names no origin cannot be made to write.
    if (!absl::StartsWithIgnoreCase(request.get_header_value("Content-Type"), "application/json") &&
        (request.has_header("Content-Type") || request.get_header_value("Content-Length") != "0")) {
      refuse(415, "send the header \"Content-Type: application/json\"", response);
      return;
    }
    std::string body;
    bool fits = request.get_header_value<std::uint64_t>("Content-Length") <= kLargestBody;
    const auto append = [&](const char* bytes, std::size_t size) {
      fits = body.append(bytes, size).size() <= kLargestBody;
      return fits;
    };
    if (fits && read(append)) {
      api.answer(method, body, request, Listener::connection(), response);
    } else if (fits) {
      refuse(400, "the body did not arrive whole", response);
    } else {
      refuse(413, fmt::format("a request may have {} MiB", kLargestBody >> 20U), response);
    }
  }

  SitePolicy policy;
  JsonApi api;
  std::function<std::string(const Caller&)> metrics;
  const AccessControl* access;
  const Tls* tls;
  Listener listener{kThreads, kLargestBody, tls == nullptr ? nullptr : tls->context()};
  int port = 0;
};

HttpServer::HttpServer(const HttpOptions& options, std::shared_ptr<grpc::Channel> api,
                       const AccessControl& access,
                       std::function<std::string(const Caller&)> metrics)
    : parts_(new Parts{{options.origins, options.names},
                       {std::move(api), kMostStreams},
                       std::move(metrics),
                       &access,
                       options.tls}) {
  Parts& parts = *parts_;
  Listener& listener = parts.listener;
  listener.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"X-Content-Type-Options", "nosniff"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-cache"},
       {"Vary", "Origin"}});
  listener.set_exception_handler(report_exception);
  listener.set_pre_routing_handler(std::bind_front(&Parts::admit, &parts));
  listener.Get(".*", std::bind_front(&Parts::get, &parts));
  listener.Post(".*",
                httplib::Server::HandlerWithContentReader(std::bind_front(&Parts::post, &parts)));
  parts.port = listener.start(options.host, options.port);
}

HttpServer::~HttpServer() = default;

int HttpServer::port() const {
  return parts_->port;
}

bool is_healthy(const std::string& host, int port, bool has_tls) {
  const auto client = has_tls ? std::make_unique<httplib::SSLClient>(host, port)
                              : std::make_unique<httplib::ClientImpl>(host, port);
  client->enable_server_certificate_verification(false);
  client->set_connection_timeout(3);
  const auto response = client->Get("/healthz");
  return response && response->status == 200;
}

}  // namespace fleettwin
