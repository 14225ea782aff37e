#include "server/access/gate.h"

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

using google::protobuf::Message;
using google::protobuf::MethodDescriptor;

const v1::Access& access_to(const MethodDescriptor& method) {
  return method.options().GetExtension(v1::access);
}

}  // namespace

bool Caller::may_use(const std::string& fleet) const {
  return !is_limited() || std::ranges::count(token->fleets(), fleet) > 0;
}

void Gate::refuse(Code code, const std::string& reason) const {
  metrics_->add(Metrics::Count::kAccessRefusals);
  throw Error(code, reason);
}

Caller Gate::identify(std::string_view authorization) const {
  constexpr std::string_view kScheme = "bearer ";
  const bool has_token = absl::StartsWithIgnoreCase(std::string(authorization), kScheme.data());
  const std::string_view secret = has_token ? authorization.substr(kScheme.size()) : "";
  Caller caller{has_token ? keyring_->find(secret) : nullptr};
  if (has_token && !caller.token) {
    // Another server may have created it a moment ago.
    try {
      keyring_->catch_up();
    } catch (const StoreError&) {
      throw Error(Code::kUnavailable,
                  "this server does not know the token, but it is cut off from its journal");
    }
    caller.token = keyring_->find(secret);
  }
  if (!caller.token && keyring_->is_in_use()) {
    refuse(Code::kUnauthenticated,
           has_token ? "the token is unknown or revoked" : "this server needs a token");
  }
  return caller;
}

Gate::Pass Gate::admit(const MethodDescriptor& method, std::string_view authorization) {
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

Gate::Pass::Pass(Gate& gate, const MethodDescriptor& method, Caller caller)
    : gate_(&gate), method_(&method), caller_(std::move(caller)) {
  const auto& [streams, calls, calls_per_second] = gate.limits_;
  const std::lock_guard lock(gate.mutex_);
  Use& use = gate.uses_[caller_.name()];
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double> pause = now - std::exchange(use.last_call, now);
  use.debt = std::max(0.0, use.debt - calls_per_second * pause.count());
  if (use.debt + 1 > calls_per_second) {
    throw Error(
        Code::kResourceExhausted,
        fmt::format("a token may make {} calls a second (--max-call-rate)", calls_per_second));
  }
  ++use.debt;
  const bool is_stream = method.server_streaming();
  const auto open = is_stream ? &Use::streams : &Use::calls;
  if (const int most = is_stream ? streams : calls;
      use.*open >= most || gate.all_.*open >= 2 * most) {
    throw Error(Code::kResourceExhausted,
                fmt::format("a token may have {} {} open, and all tokens together twice that", most,
                            is_stream ? "streams (--max-streams)" : "calls"));
  }
  ++(use.*open);
  ++(gate.all_.*open);
}

Gate::Pass::~Pass() {
  const auto open = method_->server_streaming() ? &Use::streams : &Use::calls;
  const std::lock_guard lock(gate_->mutex_);
  --(gate_->uses_[caller_.name()].*open);
  --(gate_->all_.*open);
  gate_->waiting_.erase(this);
}

bool Gate::has_lapsed(const Caller& caller) const {
  return caller.token ? keyring_->is_revoked(caller.token->name()) : keyring_->is_in_use();
}

void Gate::expel_revoked() {
  const std::lock_guard lock(mutex_);
  for (const auto& [pass, cancel] : waiting_) {
    if (has_lapsed(pass->caller_)) {
      cancel();
    }
  }
}

void Gate::Pass::renew() const {
  if (gate_->has_lapsed(caller_)) {
    gate_->refuse(Code::kUnauthenticated,
                  caller_.token ? "the token has been revoked" : "this server now needs a token");
  }
}

bool Gate::Pass::await_client(const std::function<bool()>& transfer,
                              const std::function<void()>& cancel) const {
  std::unique_lock lock(gate_->mutex_);
  renew();
  gate_->waiting_[this] = cancel;
  lock.unlock();
  const bool is_done = transfer();
  lock.lock();
  gate_->waiting_.erase(this);
  return is_done;
}

void Gate::Pass::check(const Message& request) const {
  renew();
  if (!caller_.is_limited() || access_to(*method_).for_any_fleet()) {
    return;
  }
  // A stream's later requests may leave out the fleet, and are then about its first one's.
  const bool goes_on = method_->client_streaming() && parent_of(request).empty();
  if (const std::string fleet = fleet_of(request); !goes_on && !caller_.may_use(fleet)) {
    gate_->refuse(Code::kPermissionDenied,
                  fmt::format("token {} is limited to some fleets, and {}", quote(caller_.name()),
                              fleet.empty() ? "this request names none"
                                            : quote(fleet) + " is not among them"));
  }
}

}  // namespace fleettwin
