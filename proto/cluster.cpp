#include "proto/cluster.h"

#include <google/protobuf/message.h>

#include <algorithm>
#include <iterator>
#include <sstream>

#include "proto/suggestion.h"

namespace fleettwin {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

constexpr std::string_view kServerField = "server";

const FieldDescriptor* stale_field(const Message& message) {
  return message.GetDescriptor()->FindFieldByName("stale");
}

void set_stale(Message& message) {
  if (const FieldDescriptor* field = stale_field(message)) {
    message.GetReflection()->SetBool(&message, field, true);
  }
}

}  // namespace

std::vector<std::string> addresses_in(std::string list) {
  std::ranges::replace(list, ',', ' ');
  std::istringstream words(list);
  return {std::istream_iterator<std::string>(words), {}};
}

void mark_stale(Message& answer) {
  set_stale(answer);
  const auto& reflection = *answer.GetReflection();
  for (int i = 0; i < answer.GetDescriptor()->field_count(); ++i) {
    const FieldDescriptor* field = answer.GetDescriptor()->field(i);
    const bool is_list = field->is_repeated() && field->message_type() != nullptr;
    for (int item = 0; is_list && item < reflection.FieldSize(answer, field); ++item) {
      set_stale(*reflection.MutableRepeatedMessage(&answer, field, item));
    }
  }
}

bool is_stale(const Message& answer) {
  const FieldDescriptor* field = stale_field(answer);
  return field != nullptr && answer.GetReflection()->GetBool(answer, field);
}

Error not_followed(std::string_view fleet) {
  return {Code::kFailedPrecondition, kServerField,
          "does not follow fleet " + quote(fleet) + "; ask one whose --fleets has it"};
}

bool is_not_followed(const Error& error) {
  return error.code() == Code::kFailedPrecondition && error.field() == kServerField;
}

}  // namespace fleettwin
