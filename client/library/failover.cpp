#include "client/library/failover.h"

#include <fmt/core.h>

#include <algorithm>
#include <thread>
#include <utility>

#include "proto/cluster.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

// A server that is stopping cancels the calls that it has not finished.
bool is_unavailable(grpc::StatusCode code) {
  return code == grpc::UNAVAILABLE || code == grpc::CANCELLED || code == grpc::OK;
}

Error error_of(const grpc::Status& failure) {
  return {static_cast<Code>(failure.error_code()), failure.error_message()};
}

}  // namespace

Failover::Failover(const Connection& connection, std::string fleet,
                   std::chrono::milliseconds retry_for)
    : connection_(&connection),
      fleet_(std::move(fleet)),
      retry_for_(retry_for),
      server_(connection.preferred_server(fleet_)) {}

bool Failover::is_server_specific(const grpc::Status& failure) {
  return is_unavailable(failure.error_code()) || is_not_followed(error_of(failure));
}

void Failover::record_success() {
  connection_->set_preferred_server(fleet_, server_);
  tried_ = 0;
  reasons_.clear();
  pause_ = kFirstPause;
  first_failure_.reset();
}

void Failover::advance() {
  tried_ = is_last() ? 0 : tried_ + 1;
  server_ = (server_ + 1) % connection_->servers.size();
}

void Failover::advance_or_throw(const grpc::Status& failure) {
  const std::string& address = connection_->servers[server_].address;
  const grpc::StatusCode code = failure.error_code();
  const Error error = error_of(failure);
  if (code == grpc::DEADLINE_EXCEEDED) {
    advance();
    connection_->set_preferred_server(fleet_, server_);
    throw Error(Code::kDeadlineExceeded,
                fmt::format("the server at {} did not answer within {:g} s", address,
                            std::chrono::duration<double>(connection_->options.deadline).count()));
  }
  if (is_unavailable(code)) {
    reasons_ += fmt::format("{}the server at {} is unavailable ({})", reasons_.empty() ? "" : "; ",
                            address, failure.error_message());
  } else if (!is_not_followed(error)) {
    throw Error(error);
  } else if (is_last() && reasons_.empty()) {
    throw connection_->servers.size() == 1
        ? Error(error)
        : Error(error.code(), error.field(),
                fmt::format("none of {} follows fleet {}", connection_->options.server,
                            quote(fleet_)));
  }
  if (is_last()) {
    pause_or_throw();
  }
  advance();
}

void Failover::pause_or_throw() {
  const auto now = std::chrono::steady_clock::now();
  first_failure_ = first_failure_.value_or(now);
  if (now - *first_failure_ >= retry_for_) {
    throw Error(Code::kUnavailable, reasons_);
  }
  reasons_.clear();
  // With no call under way, gRPC notices a new connection only every five seconds.
  for (const Connection::Server& server : connection_->servers) {
    server.channel->WaitForConnected(std::chrono::system_clock::now() +
                                     pause_ / std::ssize(connection_->servers));
  }
  std::this_thread::sleep_until(now + pause_);
  pause_ = std::min(2 * pause_, std::chrono::milliseconds(500));
}

}  // namespace fleettwin
