#include "server/http/connection.h"

#include <fcntl.h>
#include <openssl/err.h>
#include <poll.h>

namespace fleettwin {
namespace {

using std::chrono_literals::operator""s;

constexpr std::size_t kLargestHead = 64 << 10;
constexpr auto kTimeForHead = 10s;
constexpr auto kTimeForBody = 120s;
constexpr auto kTimeForWrite = 30s;
constexpr auto kTimeToClose = 2s;
constexpr int kPollMilliseconds = 100;

}  // namespace

Connection::Connection(int socket, SSL_CTX* tls, const std::atomic<bool>& is_stopping)
    : socket_(socket),
      tls_(tls == nullptr ? nullptr : SSL_new(tls), SSL_free),
      is_stopping_(&is_stopping),
      read_deadline_(Clock::now() + kTimeForHead),
      bytes_left_(kLargestHead) {
  fcntl(socket_, F_SETFL, O_NONBLOCK);
  if (tls_) {
    SSL_set_fd(tls_.get(), socket_);
    SSL_set_accept_state(tls_.get());  // The first read shakes hands.
  } else if (tls != nullptr) {
    bytes_left_ = 0;
  }
}

// Closing with a refused body unread would reset the connection, and the client would lose the
// reason.
Connection::~Connection() {
  if (tls_ && SSL_is_init_finished(tls_.get()) == 1) {
    SSL_shutdown(tls_.get());
  }
  shutdown(socket_, SHUT_WR);
  const auto deadline = Clock::now() + kTimeToClose;
  while (await(POLLIN, deadline) && recv(socket_, buffer_.data(), buffer_.size(), 0) > 0) {
  }
  close(socket_);
}

void Connection::expect_body(std::size_t most_bytes) {
  read_deadline_ = Clock::now() + kTimeForBody;
  bytes_left_ = most_bytes;
}

bool Connection::is_open() const {
  pollfd state{socket_, POLLRDHUP, 0};
  return !*is_stopping_ && poll(&state, 1, 0) == 0;
}

bool Connection::has_verified_certificate() const {
  return tls_ && SSL_get0_peer_certificate(tls_.get()) != nullptr &&
         SSL_get_verify_result(tls_.get()) == X509_V_OK;
}

ssize_t Connection::transfer(const std::function<ssize_t()>& attempt, short event,
                             Clock::time_point deadline) {
  while (Clock::now() < deadline) {
    ERR_clear_error();
    const ssize_t count = attempt();
    if (count > 0) {
      return count;
    }
    if (tls_) {
      const int reason = SSL_get_error(tls_.get(), static_cast<int>(count));
      if (reason != SSL_ERROR_WANT_READ && reason != SSL_ERROR_WANT_WRITE) {
        return reason == SSL_ERROR_ZERO_RETURN ? 0 : -1;
      }
      event = reason == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
    } else if (count == 0 || errno != EAGAIN) {
      return count;
    }
    if (!await(event, deadline)) {
      break;
    }
  }
  return -1;
}

bool Connection::await(short event, Clock::time_point deadline) const {
  while (Clock::now() < deadline) {
    pollfd state{socket_, event, 0};
    if (poll(&state, 1, kPollMilliseconds) > 0) {
      return true;
    }
    if (*is_stopping_) {
      break;
    }
  }
  return false;
}

bool Connection::is_readable() const {
  return !unread_.empty() || (tls_ && SSL_pending(tls_.get()) > 0) || await(POLLIN, read_deadline_);
}

bool Connection::is_writable() const {
  return await(POLLOUT, Clock::now() + kTimeForWrite);
}

ssize_t Connection::read(char* bytes, std::size_t size) {
  if (unread_.empty()) {
    const auto receive = [this]() -> ssize_t {
      return tls_ ? SSL_read(tls_.get(), buffer_.data(), static_cast<int>(buffer_.size()))
                  : recv(socket_, buffer_.data(), buffer_.size(), 0);
    };
    const ssize_t received = transfer(receive, POLLIN, read_deadline_);
    if (received <= 0) {
      return received;
    }
    unread_ = {buffer_.data(), static_cast<std::size_t>(received)};
  }
  if (bytes_left_ == 0) {
    return -1;
  }
  const std::size_t copied = unread_.copy(bytes, std::min(size, bytes_left_));
  unread_.remove_prefix(copied);
  bytes_left_ -= copied;
  return static_cast<ssize_t>(copied);
}

ssize_t Connection::write(const char* bytes, std::size_t size) {
  const auto transmit = [&]() -> ssize_t {
    return tls_ ? SSL_write(tls_.get(), bytes, static_cast<int>(std::min(size, buffer_.size())))
                : send(socket_, bytes, size, MSG_NOSIGNAL);
  };
  // httplib does not retry a partial write of the head, so all must be sent here.
  const std::size_t whole = size;
  while (size > 0) {
    const ssize_t sent = transfer(transmit, POLLOUT, Clock::now() + kTimeForWrite);
    if (sent <= 0) {
      return -1;
    }
    bytes += sent;
    size -= sent;
  }
  return static_cast<ssize_t>(whole);
}

}  // namespace fleettwin
