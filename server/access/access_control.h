#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "proto/error.h"
#include "server/access/token_store.h"
#include "server/telemetry/metrics.h"

namespace fleettwin {

/// Who is making a call.
struct Caller {
  /// Null on a server that has no tokens.
  std::shared_ptr<const v1::Token> token;

  std::string name() const { return token ? token->name() : kAnonymous; }
  bool is_limited() const { return token && !token->fleets().empty(); }
  bool may_use(const std::string& fleet) const;
};

/// The limits on each token's calls.
struct CallLimits {
  /// Open at once. All tokens together may have twice as many.
  int streams = 2000;
  /// Other calls in progress, likewise.
  int calls = 500;
  /// Calls begun in a second, with bursts of up to that many (a leaky bucket).
  int calls_per_second = 10'000;
};

/// The one check of who may make which call, and how often. It reads a call's roles from its
/// descriptor. Safe to share between threads. Methods throw Error if they refuse.
class AccessControl {
 public:
  /// Counts against its token's limits until it is destroyed.
  class AdmittedCall {
   public:
    AdmittedCall(AccessControl& access, const google::protobuf::MethodDescriptor& method,
                 Caller caller);
    AdmittedCall(const AdmittedCall&) = delete;
    AdmittedCall& operator=(const AdmittedCall&) = delete;
    ~AdmittedCall();

    const Caller& caller() const { return caller_; }
    /// Throws unless the token is still valid and covers the request's fleet.
    void check(const google::protobuf::Message& request) const;
    /// Throws if the token has been revoked, or the server now needs one.
    void check_token() const;

    /// Runs a read or a write that the client can hold up for ever. If the token is revoked
    /// meanwhile, `cancel` is called from another thread.
    bool await_client(const std::function<bool()>& transfer,
                      const std::function<void()>& cancel) const;

   private:
    friend class AccessControl;

    AccessControl* access_;
    const google::protobuf::MethodDescriptor* method_;
    Caller caller_;
  };

  AccessControl(TokenStore& tokens, CallLimits limits, Metrics& metrics)
      : tokens_(&tokens), limits_(limits), metrics_(&metrics) {}

  TokenStore& tokens() const { return *tokens_; }
  const CallLimits& limits() const { return limits_; }

  /// `authorization` is the value of that header, or nothing.
  Caller identify(std::string_view authorization) const;
  /// Checks the token, its role and its limits. Call it before the request is read.
  AdmittedCall admit(const google::protobuf::MethodDescriptor& method,
                     std::string_view authorization);
  /// Cancels the calls in await_client() that check_token() would now refuse.
  void cancel_revoked_calls();

 private:
  struct CallCounts {
    int streams = 0;
    int calls = 0;
    /// The leaky bucket's level: each call adds one, and it drains at the allowed rate.
    double recent_calls = 0;
    std::chrono::steady_clock::time_point last_call;
  };

  bool has_lost_access(const Caller& caller) const;
  [[noreturn]] void refuse(Code code, const std::string& reason) const;

  TokenStore* tokens_;
  CallLimits limits_;
  Metrics* metrics_;
  std::mutex mutex_;
  std::map<std::string, CallCounts> counts_by_token_;
  CallCounts total_counts_;
  std::map<const AdmittedCall*, std::function<void()>> waiting_;
};

}  // namespace fleettwin
