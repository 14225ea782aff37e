#include "server/access/access_control.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <fmt/core.h>
#include <google/protobuf/message.h>

#include <algorithm>
#include <utility>

#include "proto/error.h"
#include "proto/resource_name.h"
#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using google::protobuf::MethodDescriptor;

const v1::Access& access_to(const MethodDescriptor& method) {
  return method.options().GetExtension(v1::access);
}

}  // namespace

bool Caller::may_use(const std::string& fleet) const {
  return !is_limited() || std::ranges::count(token->fleets(), fleet) > 0;
}

void AccessControl::refuse(Code code, const std::string& reason) const {
  metrics_->add(Metrics::Count::kAccessRefusals);
  throw Error(code, reason);
}

Caller AccessControl::identify(std::string_view authorization) const {
  constexpr std::string_view kScheme = "bearer ";
  const bool has_token = absl::StartsWithIgnoreCase(std::string(authorization), kScheme.data());
  const std::string_view secret = has_token ? authorization.substr(kScheme.size()) : "";
  Caller caller{has_token ? tokens_->find(secret) : nullptr};
  if (has_token && !caller.token) {
    // Another server may have created it a moment ago.
    try {
      tokens_->catch_up();
    } catch (const StoreError&) {
      throw Error(Code::kUnavailable,
                  "this server does not know the token, but it is cut off from its journal");
    }
    caller.token = tokens_->find(secret);
  }
  if (!caller.token && tokens_->is_in_use()) {
    refuse(Code::kUnauthenticated,
           has_token ? "the token is unknown or revoked" : "this server needs a token");
  }
  return caller;
}

AccessControl::AdmittedCall AccessControl::admit(const MethodDescriptor& method,
                                                 std::string_view authorization) {
  Caller caller = identify(authorization);
  if (const auto& token = caller.token;
      token && token->role() != v1::ADMIN &&
      std::ranges::count(access_to(method).roles(), token->role()) == 0) {
    refuse(Code::kPermissionDenied,
           fmt::format("token {} has the role {}, which may not call {}", quote(token->name()),
                       absl::AsciiStrToLower(v1::Role_Name(token->role())), method.name()));
  }
  return {*this, method, std::move(caller)};
}

AccessControl::AdmittedCall::AdmittedCall(AccessControl& access, const MethodDescriptor& method,
                                          Caller caller)
    : access_(&access), method_(&method), caller_(std::move(caller)) {
  const auto& [streams, calls, calls_per_second] = access.limits_;
  const std::lock_guard lock(access.mutex_);
  CallCounts& counts = access.counts_by_token_[caller_.name()];
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double> pause = now - std::exchange(counts.last_call, now);
  counts.recent_calls = std::max(0.0, counts.recent_calls - calls_per_second * pause.count());
  if (counts.recent_calls + 1 > calls_per_second) {
    throw Error(
        Code::kResourceExhausted,
        fmt::format("a token may make {} calls a second (--max-call-rate)", calls_per_second));
  }
  ++counts.recent_calls;
  const bool is_stream = method.server_streaming();
  const auto open = is_stream ? &CallCounts::streams : &CallCounts::calls;
  if (const int most = is_stream ? streams : calls;
      counts.*open >= most || access.total_counts_.*open >= 2 * most) {
    throw Error(Code::kResourceExhausted,
                fmt::format("a token may have {} {} open, and all tokens together twice that", most,
                            is_stream ? "streams (--max-streams)" : "calls"));
  }
  ++(counts.*open);
  ++(access.total_counts_.*open);
}

AccessControl::AdmittedCall::~AdmittedCall() {
  const auto open = method_->server_streaming() ? &CallCounts::streams : &CallCounts::calls;
  const std::lock_guard lock(access_->mutex_);
  --(access_->counts_by_token_[caller_.name()].*open);
  --(access_->total_counts_.*open);
  access_->waiting_.erase(this);
}

bool AccessControl::has_lost_access(const Caller& caller) const {
  return caller.token ? tokens_->is_revoked(caller.token->name()) : tokens_->is_in_use();
}

void AccessControl::cancel_revoked_calls() {
  const std::lock_guard lock(mutex_);
  for (const auto& [call, cancel] : waiting_) {
    if (has_lost_access(call->caller_)) {
      cancel();
    }
  }
}

void AccessControl::AdmittedCall::check_token() const {
  if (access_->has_lost_access(caller_)) {
    access_->refuse(Code::kUnauthenticated,
                    caller_.token ? "the token has been revoked" : "this server now needs a token");
  }
}

bool AccessControl::AdmittedCall::await_client(const std::function<bool()>& transfer,
                                               const std::function<void()>& cancel) const {
  std::unique_lock lock(access_->mutex_);
  check_token();
  access_->waiting_[this] = cancel;
  lock.unlock();
  const bool is_done = transfer();
  lock.lock();
  access_->waiting_.erase(this);
  return is_done;
}

void AccessControl::AdmittedCall::check(const google::protobuf::Message& request) const {
  check_token();
  if (!caller_.is_limited() || access_to(*method_).for_any_fleet()) {
    return;
  }
  // A stream's later requests may leave out the fleet, and are then about its first one's.
  const bool continues_stream = method_->client_streaming() && parent_of(request).empty();
  if (const std::string fleet = fleet_of(request); !continues_stream && !caller_.may_use(fleet)) {
    access_->refuse(Code::kPermissionDenied,
                    fmt::format("token {} is limited to some fleets, and {}", quote(caller_.name()),
                                fleet.empty() ? "this request names none"
                                              : quote(fleet) + " is not among them"));
  }
}

}  // namespace fleettwin
