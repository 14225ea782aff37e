#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace fleettwin {

/// The part of a list that a request asks for. A token holds a cursor and a digest of the
/// request's other fields, so that it cannot be used for another list.
class Page {
 public:
  /// Throws an Error if the size or the token is bad.
  template <class Request>
  explicit Page(Request request) : size_(read_size(request.page_size())) {
    const std::string token = request.page_token();
    request.clear_page_size();
    request.clear_page_token();
    read_token(request.GetTypeName() + request.SerializeAsString(), token);
  }

  std::size_t size() const { return size_; }
  /// A digest of the request without its paging fields.
  const std::string& scope() const { return scope_; }
  /// Empty on the first page.
  const std::string& cursor() const { return cursor_; }
  std::string token(std::string_view cursor) const;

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
  static std::size_t read_size(std::int32_t requested);
  void read_token(std::string_view request, std::string_view token);

  std::size_t size_;
  std::string scope_;
  std::string cursor_;
};

}  // namespace fleettwin
