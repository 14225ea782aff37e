#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "proto/error.h"
#include "server/access/keyring.h"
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

/// For each token.
struct CallLimits {
  /// Open at once. All tokens together may have twice as many.
  int streams = 2000;
  /// Other calls in progress, likewise.
  int calls = 500;
  /// Begun in a second. A second's worth may come at once.
  int calls_per_second = 10'000;
};

/// The one check of who may make which call, and how often. It reads a call's roles from its
/// descriptor. Safe to share between threads. Methods throw Error if they refuse.
class Gate {
 public:
  /// One admitted call, which holds a place.
  class Pass {
   public:
    Pass(Gate& gate, const google::protobuf::MethodDescriptor& method, Caller caller);
    Pass(const Pass&) = delete;
    Pass& operator=(const Pass&) = delete;
    ~Pass();

    const Caller& caller() const { return caller_; }
    /// Whether the token still holds, and covers the fleet that the request is about.
    void check(const google::protobuf::Message& request) const;
    /// Whether the token still holds.
    void renew() const;

    /// Runs a read or a write that the client can hold up for ever. If the token goes meanwhile,
    /// `cancel` is called from another thread.
    bool await_client(const std::function<bool()>& transfer,
                      const std::function<void()>& cancel) const;

   private:
    friend class Gate;

    Gate* gate_;
    const google::protobuf::MethodDescriptor* method_;
    Caller caller_;
  };

  Gate(Keyring& keyring, CallLimits limits, Metrics& metrics)
      : keyring_(&keyring), limits_(limits), metrics_(&metrics) {}

  Keyring& keyring() const { return *keyring_; }
  const CallLimits& limits() const { return limits_; }

  /// `authorization` is the value of that header, or nothing.
  Caller identify(std::string_view authorization) const;
  /// Comes before the request is read.
  Pass admit(const google::protobuf::MethodDescriptor& method, std::string_view authorization);
  /// Ends the calls that wait on their clients, and whose tokens no longer hold.
  void expel_revoked();

 private:
  struct Use {
    int streams = 0;
    int calls = 0;
    /// Calls that the rate has not yet made up for.
    double debt = 0;
    std::chrono::steady_clock::time_point last_call;
  };

  bool has_lapsed(const Caller& caller) const;
  [[noreturn]] void refuse(Code code, const std::string& reason) const;

  Keyring* keyring_;
  CallLimits limits_;
  Metrics* metrics_;
  std::mutex mutex_;
  std::map<std::string, Use> uses_;
  Use all_;
  std::map<const Pass*, std::function<void()>> waiting_;
};

}  // namespace fleettwin
