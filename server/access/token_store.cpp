#include "server/access/token_store.h"

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>
#include <openssl/sha.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <set>

#include "proto/suggestion.h"
#include "server/twin/facts/fleet_record.h"

namespace fleettwin {
namespace {

std::string hash_of(std::string_view secret) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> hash{};
  SHA256(reinterpret_cast<const unsigned char*>(secret.data()), secret.size(), hash.data());
  return fmt::format("{:02x}", fmt::join(hash, ""));
}

bool is_admin_of_all(const v1::Token& token) {
  return token.role() == v1::ADMIN && token.fleets().empty() && !token.revoked();
}

// No refusal may show the secret.
v1::Token checked(const v1::CreateTokenRequest& request) {
  const v1::Token& given = request.token();
  const auto fits_a_name = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("._@-").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  if (given.name().empty() || given.name().size() > 64 ||
      !std::ranges::all_of(given.name(), fits_a_name)) {
    Field("token.name").refuse(R"(must be 1 to 64 letters, digits and "._@-")");
  }
  if (given.name() == kAnonymous || given.name() == "unknown" || given.name() == kConsole) {
    Field("token.name").refuse("stands for a sender with no token");
  }
  if (!v1::Role_IsValid(given.role()) || given.role() == v1::ROLE_UNSPECIFIED) {
    Field("token.role").refuse("must be VIEWER, GATEWAY, INSPECTOR or ADMIN");
  }
  const std::string& secret = request.secret();
  if (secret.size() < 32 || secret.size() > 256 ||
      std::set(secret.begin(), secret.end()).size() < 8 ||
      !std::ranges::all_of(secret,
                           [](unsigned char letter) { return std::isgraph(letter) != 0; })) {
    Field("secret").refuse("must be 32 to 256 random characters of ASCII, with no space");
  }
  v1::Token token;
  token.set_name(given.name());
  token.set_role(given.role());
  for (const std::string& fleet : given.fleets()) {
    token.add_fleets(Field("token.fleets")[token.fleets_size()].id(fleet));
  }
  return token;
}

}  // namespace

TokenStore::TokenStore(Journal& journal) : journal_(&journal) {
  refresh();
}

void TokenStore::refresh() {
  const JournalReader& reader = journal_->reader();
  const Sequence last = reader.last_sequence(kServerJournal);
  const std::lock_guard lock(mutex_);
  if (last <= seen_) {
    return;
  }
  reader.scan(kServerJournal, {seen_, last, FactKind::kToken}, [&](const Fact& fact) {
    const auto token = std::make_shared<v1::Token>(parse_body<v1::Token>(fact));
    *token->mutable_update_time() =
        google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(fact.recorded_at);
    by_name_[token->name()] = {token, fact.identity.control_point};
    names_by_hash_[fact.identity.control_point] = token->name();
    return true;
  });
  seen_ = last;
}

void TokenStore::catch_up() {
  if (journal_->is_shared()) {
    journal_->catch_up("");
    refresh();
  }
}

v1::Token TokenStore::change(const Decide& decide, const std::string& sender) {
  while (true) {
    refresh();
    std::unique_lock lock(mutex_);
    const Entries all = by_name_;
    const Sequence next = seen_ + 1;
    lock.unlock();
    const auto [token, hash] = decide(all);
    if (token->has_update_time()) {
      return *token;
    }
    // The hash is in the identity, which the audit trail does not show.
    const Fact fact{{FactKind::kToken, token->name(), 0, hash},
                    token->SerializeAsString(),
                    next,
                    microseconds_now(),
                    sender};
    try {
      journal_->append(kServerJournal, "", {&fact, 1});
    } catch (const WriteConflict&) {
      continue;
    }
    spdlog::info("token {} {} by {}", quote(token->name()),
                 token->revoked() ? "revoked" : "created", sender);
    refresh();
    return *entries().at(token->name()).token;
  }
}

TokenStore::Entries TokenStore::entries() const {
  const std::lock_guard lock(mutex_);
  return by_name_;
}

bool TokenStore::is_in_use() const {
  const std::lock_guard lock(mutex_);
  return !by_name_.empty();
}

std::shared_ptr<const v1::Token> TokenStore::find(std::string_view secret) const {
  const std::string hash = hash_of(secret);
  const std::lock_guard lock(mutex_);
  const auto name = names_by_hash_.find(hash);
  const auto token = name == names_by_hash_.end() ? nullptr : by_name_.at(name->second).token;
  return token && !token->revoked() ? token : nullptr;
}

bool TokenStore::is_revoked(const std::string& name) const {
  const std::lock_guard lock(mutex_);
  return by_name_.at(name).token->revoked();
}

v1::Token TokenStore::create(const v1::CreateTokenRequest& request, const std::string& sender) {
  const v1::Token token = checked(request);
  const std::string hash = hash_of(request.secret());
  const auto decide = [&](const Entries& all) -> Entry {
    if (const auto existing = all.find(token.name()); existing != all.end()) {
      v1::Token stored = *existing->second.token;
      stored.clear_update_time();
      if (existing->second.hash != hash ||
          stored.SerializeAsString() != token.SerializeAsString()) {
        Field("token.name")
            .refuse(fmt::format("{} is taken; a name is never used again", quote(token.name())),
                    Code::kAlreadyExists);
      }
      return existing->second;
    }
    if (std::ranges::any_of(all, [&](const auto& entry) { return entry.second.hash == hash; })) {
      Field("secret").refuse("has been used before");
    }
    if (all.empty() && !is_admin_of_all(token)) {
      Field("token").refuse(
          "the first must be an admin of all fleets, or no one could make another",
          Code::kFailedPrecondition);
    }
    if (!all.empty() && sender == kAnonymous) {
      throw Error(Code::kUnauthenticated, "another caller has just created the first token");
    }
    return {std::make_shared<v1::Token>(token), hash};
  };
  return change(decide, sender);
}

v1::Token TokenStore::revoke(const std::string& name, const std::string& sender) {
  const Field field("token");
  field.require(!name.empty());
  const auto decide = [&](const Entries& all) -> Entry {
    const auto entry = all.find(name);
    if (entry == all.end()) {
      // The name is not echoed, as it may be a secret that was given by mistake.
      field.refuse("no token has that name", Code::kNotFound);
    }
    v1::Token token = *entry->second.token;
    if (token.revoked()) {
      return entry->second;
    }
    if (is_admin_of_all(token) && std::ranges::count_if(all, [](const auto& other) {
                                    return is_admin_of_all(*other.second.token);
                                  }) == 1) {
      field.refuse("is the last admin of all fleets; create another first",
                   Code::kFailedPrecondition);
    }
    token.set_revoked(true);
    token.clear_update_time();
    return {std::make_shared<v1::Token>(token), entry->second.hash};
  };
  return change(decide, sender);
}

v1::ListTokensResponse TokenStore::list() const {
  v1::ListTokensResponse response;
  for (const auto& [name, entry] : entries()) {
    *response.add_tokens() = *entry.token;
  }
  return response;
}

}  // namespace fleettwin
