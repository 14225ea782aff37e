#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include "client/cli/commands.h"
#include "client/cli/wording.h"
#include "proto/secrets.h"
#include "proto/suggestion.h"

namespace fleettwin {

void create_token(const Arguments& arguments) {
  v1::CreateTokenRequest request;
  request.mutable_token()->set_name(arguments.token_name);
  request.mutable_token()->set_role(arguments.role);
  request.mutable_token()->mutable_fleets()->Assign(arguments.fleets.begin(),
                                                    arguments.fleets.end());
  request.set_secret(new_secret());
  try {
    arguments.client().create_token(request);
  } catch (const Error& error) {
    // If the answer to a server's first token is lost, the retry needs that very token.
    if (error.code() != Code::kUnauthenticated || !arguments.connection.token.empty()) {
      throw;
    }
    ClientOptions holder = arguments.connection;
    holder.token = request.secret();
    try {
      Client(holder).get_server_status();
    } catch (const Error&) {
      throw Error(error);
    }
  }
  fmt::print("{}\n", request.secret());
  fmt::print(stderr, "Token {} created. Keep that secret, as it cannot be shown again.\n",
             quote(arguments.token_name));
}

void revoke_token(const Arguments& arguments) {
  v1::RevokeTokenRequest request;
  request.set_token(arguments.token_name);
  fmt::print("Token {} revoked.\n", quote(arguments.client().revoke_token(request).name()));
}

void list_tokens(const Arguments& arguments) {
  const v1::ListTokensResponse response = arguments.client().list_tokens();
  Table table({text_column("token"), text_column("role"), text_column("fleets"),
               text_column("state"), text_column("since")});
  for (const v1::Token& token : response.tokens()) {
    table.add(
        {token.name(), lower_case(v1::Role_Name(token.role())),
         token.fleets().empty() ? "(all)" : fmt::format("{}", fmt::join(token.fleets(), ", ")),
         token.revoked() ? "revoked" : "valid",
         google::protobuf::util::TimeUtil::ToString(token.update_time())});
  }
  print(arguments.format, table, response);
}

}  // namespace fleettwin
