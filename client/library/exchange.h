#pragma once

// Private to the library.

#include <algorithm>
#include <memory>
#include <span>

#include "client/library/route.h"
#include "client/library/watchdog.h"

namespace fleettwin {

/// A stream on which each request gets one response. It opens when first used, and after a break.
template <class Request, class Response>
class Exchange {
 public:
  using Calls = std::unique_ptr<grpc::ClientReaderWriter<Request, Response>>;
  using Method = Calls (Stub::*)(grpc::ClientContext*);

  Exchange(std::shared_ptr<const Connection> connection, Method method,
           std::chrono::milliseconds patience)
      : connection_(std::move(connection)),
        method_(method),
        patience_(patience),
        watchdog_(connection_->options.deadline, [this] { context_->TryCancel(); }) {}
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  ~Exchange() {
    if (calls_) {
      calls_->WritesDone();
      static_cast<void>(calls_->Finish());
    }
  }

  /// Returns the last response. After a break, it sends them all again.
  Response deliver(std::span<const Request> requests) {
    // A stream that is open keeps its server, whichever other calls have found.
    if (!calls_) {
      route_ = std::make_unique<Route>(*connection_, fleet_of(requests.front()), patience_);
    }
    while (true) {
      if (!calls_) {
        context_ = std::make_unique<grpc::ClientContext>();
        connection_->sign(*context_);
      }
      Response response;
      bool is_late = false;
      // A stream's deadline would be for its whole life, so each exchange is timed from outside.
      const auto exchange = [&](const Request& request) {
        watchdog_.arm();
        if (!calls_) {
          calls_ = (route_->stub().*method_)(context_.get());
        }
        const bool is_answered = calls_->Write(request) && calls_->Read(&response);
        is_late = watchdog_.disarm();
        return is_answered && !is_late;
      };
      if (std::ranges::all_of(requests, exchange)) {
        route_->succeed();
        return response;
      }
      const grpc::Status failure = calls_->Finish();
      calls_.reset();
      route_->move_on_or_throw(is_late ? grpc::Status(grpc::DEADLINE_EXCEEDED, "") : failure);
    }
  }

 private:
  std::shared_ptr<const Connection> connection_;
  Method method_;
  std::chrono::milliseconds patience_;
  std::unique_ptr<Route> route_;
  std::unique_ptr<grpc::ClientContext> context_;
  Calls calls_;
  Watchdog watchdog_;
};

}  // namespace fleettwin
