// A token as it was created or revoked. TokenStore writes it, with the name as the identity's tail
// and the secret's hash as its control point. The hash is never exported.

#include "server/twin/facts/kinds/table.h"

namespace fleettwin {
namespace {

class TokenRules final : public FactRules {
 public:
  TokenRules()
      : FactRules(
            {FactKind::kToken, v1::Fact::TOKEN, v1::Fact::kToken, "token", FactScope::kServer}) {}

  void export_body(const Fact& stored, v1::Fact& exported) const override {
    *exported.mutable_token() = parse_body<v1::Token>(stored);
  }
};

}  // namespace

const FactRules& token_rules() {
  static const TokenRules rules;
  return rules;
}

}  // namespace fleettwin
