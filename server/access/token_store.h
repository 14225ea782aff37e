#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "fleettwin/v1/access.pb.h"
#include "server/store/journal.h"

namespace fleettwin {

/// A server's tokens, which are facts of its own journal. A secret is random and long, so its
/// SHA-256 needs no salt and no stretching. Safe to share between threads. Methods throw Error if
/// they refuse.
class TokenStore {
 public:
  explicit TokenStore(Journal& journal);

  /// Loads the tokens that the journal's reader has gained from other servers.
  void refresh();
  /// The same, after catching up with a shared journal. Throws StoreError if that is unreachable.
  void catch_up();

  /// Whether there has ever been a token. Until then, no caller needs one.
  bool is_in_use() const;
  /// Null if the secret is unknown or revoked.
  std::shared_ptr<const v1::Token> find(std::string_view secret) const;
  bool is_revoked(const std::string& name) const;

  v1::Token create(const v1::CreateTokenRequest& request, const std::string& sender);
  v1::Token revoke(const std::string& name, const std::string& sender);
  v1::ListTokensResponse list() const;

 private:
  struct Entry {
    std::shared_ptr<const v1::Token> token;
    std::string hash;
  };

  using Entries = std::map<std::string, Entry>;
  /// Given all tokens, returns one as it should be. If that is already stored, nothing is written.
  using Decide = std::function<Entry(const Entries&)>;

  v1::Token change(const Decide& decide, const std::string& sender);
  Entries entries() const;

  Journal* journal_;
  /// Never held during a write.
  mutable std::mutex mutex_;
  /// The server's own facts up to this one have been loaded.
  Sequence seen_ = 0;
  Entries by_name_;
  std::map<std::string, std::string> names_by_hash_;
};

}  // namespace fleettwin
