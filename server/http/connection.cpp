#include "server/http/connection.h"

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

Connection::Connection(int socket, const std::atomic<bool>& is_stopping)
    : socket_(socket),
      is_stopping_(&is_stopping),
      read_deadline_(Clock::now() + kTimeForHead),
      bytes_left_(kLargestHead) {}

// Closing with a refused body unread would reset the connection, and the client would lose the
// reason.
Connection::~Connection() {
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
  return !unread_.empty() || await(POLLIN, read_deadline_);
}

bool Connection::is_writable() const {
  return await(POLLOUT, Clock::now() + kTimeForWrite);
}

ssize_t Connection::read(char* bytes, std::size_t size) {
  if (unread_.empty()) {
    const ssize_t received = is_readable() ? recv(socket_, buffer_.data(), buffer_.size(), 0) : -1;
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
  return is_writable() ? send(socket_, bytes, size, MSG_NOSIGNAL | MSG_DONTWAIT) : -1;
}

}  // namespace fleettwin
