#pragma once

#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "server/http/connection.h"

namespace fleettwin {

/// httplib's server, on our own connections. Each carries one request, so that a refused
/// request's body can never pass for the next request, and no idle browser holds a thread.
class Listener final : public httplib::Server {
 public:
  /// `tls` may be null.
  Listener(std::size_t threads, std::size_t largest_body, SSL_CTX* tls);
  /// Cancels the requests that are under way, and waits for them.
  ~Listener() override;

  /// Returns the port, which is a free one for 0. Throws std::runtime_error if it cannot listen.
  int start(const std::string& host, int port);

  /// The connection of the request that this thread is handling.
  static const Connection& connection();

 private:
  bool process_and_close_socket(socket_t socket) override;

  /// Null if that peer has too many connections that have yet to send a request's head.
  std::shared_ptr<void> reserve_slot(socket_t socket);

  std::mutex mutex_;
  std::map<std::string, int> pending_heads_by_peer_;
  SSL_CTX* tls_;
  std::atomic<bool> is_stopping_ = false;
  std::future<bool> listening_;
};

}  // namespace fleettwin
