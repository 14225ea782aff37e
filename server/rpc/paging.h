#pragma once

#include <absl/strings/escaping.h>
#include <fmt/core.h>

#include <algorithm>
#include <string>

#include <optional>
#include "models/inference/digest.h"
#include "server/twin/definition/field.h"
#include "server/twin/facts/fleet_record.h"

namespace fleettwin {

/// The tail that a list is asked for, or none for all. Throws an Error if the fleet lacks it.
inline std::optional<std::string> listed_tail(const FleetRecord& fleet, const std::string& tail) {
  if (tail.empty()) {
    return std::nullopt;
  }
  fleet.tail(tail, Field("tail"));
  return tail;
}

/// The part of a list that a request asks for. A token holds a cursor and a digest of the
/// request's other fields, so that it cannot be used for another list.
class Page {
 public:
  /// Throws an Error if the size or the token is bad.
  template <class Request>
  explicit Page(Request request) {
    const int requested = request.page_size();
    if (requested < 0) {
      Field("page_size").refuse(fmt::format("must not be negative, but is {}", requested));
    }
    size_ = requested == 0 ? kDefaultSize : std::min(requested, kLargestSize);
    const std::string token = request.page_token();
    request.clear_page_size();
    request.clear_page_token();
    scope_ = fmt::format("{:016x}", digest_of(request.GetTypeName() + request.SerializeAsString()));
    if (!token.empty() &&
        !(absl::WebSafeBase64Unescape(token, &cursor_) && cursor_.starts_with(scope_))) {
      Field("page_token").refuse("does not come from a request like this one");
    }
    cursor_.erase(0, scope_.size());
  }

  std::size_t size() const { return size_; }
  /// A digest of the request without its paging fields.
  const std::string& scope() const { return scope_; }
  /// Empty on the first page.
  const std::string& cursor() const { return cursor_; }
  std::string token(const std::string& cursor) const {
    return absl::WebSafeBase64Escape(scope_ + cursor);
  }

  /// Calls `add` for this page's part of `items`, whose keys ascend, and returns the next page's
  /// token. Items that come or go between pages do not disturb the others.
  template <class Items, class Key, class Add>
  std::string fill(const Items& items, const Key& key_of, const Add& add) const {
    std::size_t added = 0;
    for (const auto& item : items) {
      const std::string key = key_of(item);
      if (key < cursor_) {
        continue;
      }
      if (added++ == size_) {
        return token(key);
      }
      add(item);
    }
    return "";
  }

 private:
  static constexpr int kDefaultSize = 100;
  static constexpr int kLargestSize = 1000;

  std::size_t size_;
  std::string scope_;
  std::string cursor_;
};

}  // namespace fleettwin
