#pragma once

// How a server of a cluster says that another may answer better: see docs/cluster.md.

#include <string_view>

#include "proto/error.h"

namespace google::protobuf {
class Message;
}

namespace fleettwin {

/// Sets the field `stale` of an answer, and of the items that it lists.
void mark_stale(google::protobuf::Message& answer);
bool is_stale(const google::protobuf::Message& answer);

/// The refusal of a server that leaves a fleet to others.
Error not_followed(std::string_view fleet);
bool is_not_followed(const Error& error);

}  // namespace fleettwin
