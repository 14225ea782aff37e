#pragma once

// Private to the library.

#include <algorithm>
#include <memory>
#include <span>

#include "client/library/failover.h"
#include "client/library/watchdog.h"

namespace fleettwin {

/// A stream on which each request gets one response. It opens when first used, and after a break.
template <class Request, class Response>
class LockstepStream {
 public:
  using ReaderWriter = std::unique_ptr<grpc::ClientReaderWriter<Request, Response>>;
  using Method = ReaderWriter (Stub::*)(grpc::ClientContext*);

  LockstepStream(std::shared_ptr<const Connection> connection, Method method,
                 std::chrono::milliseconds retry_for)
      : connection_(std::move(connection)),
        method_(method),
        retry_for_(retry_for),
        watchdog_(connection_->options.deadline, [this] { context_->TryCancel(); }) {}

  ~LockstepStream() {
    if (stream_) {
      stream_->WritesDone();
      static_cast<void>(stream_->Finish());
    }
  }

  /// Returns the last response. After a break, it sends them all again.
  Response deliver(std::span<const Request> requests) {
    // An open stream stays with its server, even if other calls now prefer another.
    if (!stream_) {
      failover_ = std::make_unique<Failover>(*connection_, fleet_of(requests.front()), retry_for_);
    }
    while (true) {
      if (!stream_) {
        context_ = std::make_unique<grpc::ClientContext>();
        connection_->authorize(*context_);
      }
      Response response;
      bool is_late = false;
      // A stream's deadline would be for its whole life, so each exchange is timed from outside.
      const auto exchange = [&](const Request& request) {
        watchdog_.arm();
        if (!stream_) {
          stream_ = (failover_->stub().*method_)(context_.get());
        }
        const bool is_answered = stream_->Write(request) && stream_->Read(&response);
        is_late = watchdog_.disarm();
        return is_answered && !is_late;
      };
      if (std::ranges::all_of(requests, exchange)) {
        failover_->record_success();
        return response;
      }
      const grpc::Status failure = stream_->Finish();
      stream_.reset();
      failover_->advance_or_throw(is_late ? grpc::Status(grpc::DEADLINE_EXCEEDED, "") : failure);
    }
  }

 private:
  std::shared_ptr<const Connection> connection_;
  Method method_;
  std::chrono::milliseconds retry_for_;
  std::unique_ptr<Failover> failover_;
  std::unique_ptr<grpc::ClientContext> context_;
  ReaderWriter stream_;
  Watchdog watchdog_;
};

}  // namespace fleettwin
