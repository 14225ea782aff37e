#include "server/http/listener.h"

#include <fmt/core.h>

#include <stdexcept>

namespace fleettwin {
namespace {

// Connections of one peer that have yet to send a request's head. A browser opens six.
constexpr int kMostPendingHeads = 48;

thread_local const Connection* current = nullptr;

// httplib's default, SO_REUSEPORT, would let a second server share the port.
void reuse_address(socket_t socket) {
  const int yes = 1;
  setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
}

}  // namespace

Listener::Listener(std::size_t threads, std::size_t largest_body, SSL_CTX* tls) : tls_(tls) {
  new_task_queue = [threads] { return new httplib::ThreadPool(threads); };
  set_socket_options(reuse_address);
  set_tcp_nodelay(true);
  set_payload_max_length(largest_body);
}

Listener::~Listener() {
  is_stopping_ = true;
  stop();
  if (listening_.valid()) {
    listening_.wait();
  }
}

int Listener::start(const std::string& host, int port) {
  const int bound = port == 0 ? bind_to_any_port(host) : (bind_to_port(host, port) ? port : -1);
  if (bound < 0) {
    throw std::runtime_error(
        fmt::format("cannot listen for HTTP on {}:{}; is the port in use?", host, port));
  }
  // httplib's backlog of five is less than one page opens at once.
  ::listen(svr_sock_, SOMAXCONN);
  listening_ = std::async(std::launch::async, [this] { return listen_after_bind(); });
  // Stopping does nothing before the server runs.
  while (!is_running() &&
         listening_.wait_for(std::chrono::milliseconds(1)) == std::future_status::timeout) {
  }
  return bound;
}

const Connection& Listener::connection() {
  return *current;
}

std::shared_ptr<void> Listener::reserve_slot(socket_t socket) {
  sockaddr_storage address{};
  socklen_t size = sizeof address;
  std::array<char, NI_MAXHOST> host{};
  if (auto* peer = reinterpret_cast<sockaddr*>(&address); getpeername(socket, peer, &size) == 0) {
    getnameinfo(peer, size, host.data(), host.size(), nullptr, 0, NI_NUMERICHOST);
  }
  const std::lock_guard lock(mutex_);
  const auto entry = pending_heads_by_peer_.try_emplace(host.data()).first;
  if (entry->second == kMostPendingHeads) {
    return nullptr;
  }
  ++entry->second;
  return {this, [entry](Listener* listener) {
            const std::lock_guard inner_lock(listener->mutex_);
            if (--entry->second == 0) {
              listener->pending_heads_by_peer_.erase(entry);
            }
          }};
}

bool Listener::process_and_close_socket(socket_t socket) {
  std::shared_ptr<void> slot = reserve_slot(socket);
  if (!slot) {
    close(socket);
    return false;
  }
  Connection connection(socket, tls_, is_stopping_);
  current = &connection;
  bool is_closed = false;
  return process_request(connection, true, is_closed, [&](httplib::Request& request) {
    slot.reset();
    connection.expect_body(2 * payload_max_length_);  // Chunks have framing.
    // httplib compresses at Brotli's slowest level, which takes seconds for a large fleet.
    request.headers.erase("Accept-Encoding");
    request.ranges.clear();
    // It would otherwise wait for a body until the client closes.
    if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding")) {
      request.set_header("Content-Length", "0");
    }
  });
}

}  // namespace fleettwin
