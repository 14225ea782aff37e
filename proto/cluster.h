#pragma once

// How clients name a cluster, and how a server says that another may answer better: see
// docs/guides/cluster.md.

#include <string>
#include <string_view>
#include <vector>

#include "proto/error.h"

namespace google::protobuf {
class Message;
}

namespace fleettwin {

/// The addresses in a list with commas between.
std::vector<std::string> addresses_in(std::string list);

/// Sets the field `stale` of an answer, and of the items that it lists.
void mark_stale(google::protobuf::Message& answer);
bool is_stale(const google::protobuf::Message& answer);

/// The refusal of a server that leaves a fleet to others.
Error not_followed(std::string_view fleet);
bool is_not_followed(const Error& error);

}  // namespace fleettwin
