#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "fleettwin/v1/access.pb.h"
#include "server/twin/facts/server_journal.h"

namespace fleettwin {

/// A server's tokens, which are facts of its own journal. A secret is random and long, so its
/// SHA-256 needs no salt and no stretching. Safe to share between threads. Methods throw Error if
/// they refuse.
class Keyring {
 public:
  explicit Keyring(ServerJournal& journal);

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

  v1::Token store(const v1::Token& token, const std::string& hash, const std::string& sender);
  v1::Token take(const Fact& fact);
  std::map<std::string, Key> keys() const;

  ServerJournal* journal_;
  /// Held from a change's checks to its commit, which readers never wait for.
  std::mutex write_mutex_;
  mutable std::mutex mutex_;
  std::map<std::string, Key> by_name_;
  std::map<std::string, std::string> names_by_hash_;
};

}  // namespace fleettwin
