#pragma once

#include <httplib.h>

#include <array>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>

namespace fleettwin {

/// A client's socket, for one request. Unlike httplib's own stream, it bounds the time and the
/// bytes of the whole request, and can tell that the client has gone.
class Connection final : public httplib::Stream {
 public:
  /// Takes the socket over. Every wait ends once `is_stopping` is set. With a context, it
  /// speaks TLS.
  Connection(int socket, SSL_CTX* tls, const std::atomic<bool>& is_stopping);
  ~Connection() override;

  /// Call once the head has been read. The body may then take longer, and be this large.
  void expect_body(std::size_t most_bytes);
  /// Whether the client is still there, and the server is not stopping.
  bool is_open() const;
  bool has_verified_certificate() const;

  bool is_readable() const override;
  bool is_writable() const override;
  ssize_t read(char* bytes, std::size_t size) override;
  ssize_t write(const char* bytes, std::size_t size) override;
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  socket_t socket() const override { return socket_; }

 private:
  using Clock = std::chrono::steady_clock;

  bool await(short event, Clock::time_point deadline) const;
  /// Repeats a read or a write that would block. `event` is what it waits for without TLS.
  ssize_t transfer(const std::function<ssize_t()>& attempt, short event,
                   Clock::time_point deadline);

  int socket_;
  std::unique_ptr<SSL, void (*)(SSL*)> tls_;
  const std::atomic<bool>* is_stopping_;
  Clock::time_point read_deadline_;
  std::size_t bytes_left_;
  std::array<char, 16384> buffer_{};
  std::string_view unread_;
};

}  // namespace fleettwin
