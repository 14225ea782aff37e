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
class Keyring {
 public:
  explicit Keyring(Journal& journal);

  /// Takes in the tokens that the journal's reader has gained from other servers.
  void refresh();
  /// The same for all that they have acknowledged. Throws StoreError if it is cut off.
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
  struct Key {
    std::shared_ptr<const v1::Token> token;
    std::string hash;
  };

  using Keys = std::map<std::string, Key>;
  /// Gives the key that there should be. It is stored unless it is one of those that it is given.
  using Decide = std::function<Key(const Keys&)>;

  v1::Token change(const Decide& decide, const std::string& sender);
  Keys keys() const;

  Journal* journal_;
  /// Never held during a write.
  mutable std::mutex mutex_;
  /// The server's own facts up to this one have been taken in.
  Sequence seen_ = 0;
  Keys by_name_;
  std::map<std::string, std::string> names_by_hash_;
};

}  // namespace fleettwin
