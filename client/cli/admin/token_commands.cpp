#include <google/protobuf/util/time_util.h>

#include "client/cli/command.h"
#include "proto/secrets.h"

namespace fleettwin::cli {
namespace {

struct CreateToken : Options {
  const std::string& name = required("NAME", "What its facts are recorded under");
  const v1::Role& role = choice<v1::Role>("--role", "What it may do",
                                          {{"viewer", v1::VIEWER},
                                           {"gateway", v1::GATEWAY},
                                           {"inspector", v1::INSPECTOR},
                                           {"admin", v1::ADMIN}});
  const Words& fleets = optional<Words>("--fleets", "The only fleets that it may use (all)");

  void run(const ConnectionOptions& connection) const {
    v1::CreateTokenRequest request;
    request.mutable_token()->set_name(name);
    request.mutable_token()->set_role(role);
    request.mutable_token()->mutable_fleets()->Assign(fleets.begin(), fleets.end());
    request.set_secret(new_secret());
    try {
      connection.client().create_token(request);
    } catch (const Error& error) {
      // If the answer to a server's first token is lost, the retry needs that very token.
      if (error.code() != Code::kUnauthenticated || !connection.client_options.token.empty()) {
        throw;
      }
      ClientOptions holder = connection.client_options;
      holder.token = request.secret();
      try {
        Client(holder).get_server_status();
      } catch (const Error&) {
        throw Error(error);
      }
    }
    fmt::print("{}\n", request.secret());
    fmt::print(stderr, "Token {} created. Keep that secret, as it cannot be shown again.\n",
               quote(name));
  }
};

struct RevokeToken : Options {
  const std::string& name = required("NAME", "The token's name");

  void run(const ConnectionOptions& connection) const {
    v1::RevokeTokenRequest request;
    request.set_token(name);
    fmt::print("Token {} revoked.\n", quote(connection.client().revoke_token(request).name()));
  }
};

struct ListTokens : Options {
  const Format& format = format_option();

  void run(const ConnectionOptions& connection) const {
    const v1::ListTokensResponse response = connection.client().list_tokens();
    Table table({text_column("token"), text_column("role"), text_column("fleets"),
                 text_column("state"), text_column("since")});
    for (const v1::Token& token : response.tokens()) {
      table.add(
          {token.name(), lower_case(v1::Role_Name(token.role())),
           token.fleets().empty() ? "(all)" : fmt::format("{}", fmt::join(token.fleets(), ", ")),
           token.revoked() ? "revoked" : "valid",
           google::protobuf::util::TimeUtil::ToString(token.update_time())});
    }
    print(format, table, response);
  }
};

}  // namespace

void add_token_commands(CommandGroup root) {
  const CommandGroup group = root.group("token", "Create, revoke and list tokens");
  group.add<CreateToken>(
      "create", "Print a new token's secret. After the first, every call needs a token",
      {"token create owner --role admin", "token create hangar-2 --role inspector --fleets demo"});
  group.add<RevokeToken>("revoke", "Revoke a token for good", {"token revoke hangar-2"});
  group.add<ListTokens>("list", "List the tokens", {"token list"});
}

}  // namespace fleettwin::cli
