#include "server/http/json_api.h"

#include <absl/status/status.h>
#include <fmt/core.h>

#include <map>

#include "proto/json.h"

namespace fleettwin {
namespace {

// Proxies close a connection that is silent for long.
constexpr std::chrono::seconds kHeartbeat(15);

// As google/rpc/code.proto has it.
int http_status_of(Code code) {
  static const std::map<Code, int> statuses{
      {Code::kInvalidArgument, 400},
      {Code::kFailedPrecondition, 400},
      {Code::kUnauthenticated, 401},
      {Code::kPermissionDenied, 403},
      {Code::kNotFound, 404},
      {Code::kAlreadyExists, 409},
      {Code::kAborted, 409},
      {Code::kResourceExhausted, 429},
      {Code::kUnimplemented, 501},
      {Code::kCancelled, 503},  // A caller who can still read this was cancelled by a shutdown.
      {Code::kUnavailable, 503},
      {Code::kDeadlineExceeded, 504}};
  return statuses.contains(code) ? statuses.at(code) : 500;
}

std::string json_of(const Error& error) {
  const Code code = error.code() == Code::kCancelled ? Code::kUnavailable : error.code();
  return json_object({{"code", absl::StatusCodeToString(static_cast<absl::StatusCode>(code))},
                      {"message", error.what()},
                      {"field", std::string(error.field())}}) +
         '\n';
}

// A browser sends the last ID back when it reconnects.
std::string event_of(const google::protobuf::Message& message) {
  const auto* sequence = message.GetDescriptor()->FindFieldByName("sequence");
  return fmt::format(
      "id: {}\ndata: {}\n",
      sequence == nullptr ? 0 : message.GetReflection()->GetUInt64(message, sequence),
      to_json(message, true));
}

}  // namespace

void report(const Error& error, httplib::Response& response) {
  response.status = http_status_of(error.code());
  if (error.code() == Code::kUnauthenticated) {
    response.set_header("WWW-Authenticate", "Bearer");
  }
  response.set_content(json_of(error), "application/json");
}

void JsonApi::answer(const google::protobuf::MethodDescriptor& method, const std::string& json,
                     const httplib::Request& request, const Connection& connection,
                     httplib::Response& response) {
  std::string wire_request = bytes_of_json(json.empty() ? "{}" : json, *method.input_type());
  if (sends_events(method) && request.has_header("Last-Event-ID")) {
    // On the wire, a later value of a field replaces an earlier one.
    wire_request +=
        bytes_of_json(json_object({{"after_sequence", request.get_header_value("Last-Event-ID")}}),
                      *method.input_type());
  }
  auto call = std::make_shared<RelayedCall>(
      channel_, method, request.get_header_value("Authorization"), std::move(wire_request));
  if (sends_events(method)) {
    send_events(std::move(call), connection, response);
    return;
  }
  const auto is_wanted = [&] { return connection.is_open(); };
  const auto reply = call->next(is_wanted);
  if (!reply || call->next(is_wanted)) {
    throw Error(Code::kInternal, "the call did not give one response");
  }
  response.set_content(to_json(*reply, true), "application/json");
}

void JsonApi::send_events(std::shared_ptr<RelayedCall> call, const Connection& connection,
                          httplib::Response& response) {
  const bool has_slot = free_streams_-- > 0;
  std::shared_ptr<JsonApi> slot(this, [](JsonApi* api) { ++api->free_streams_; });
  if (!has_slot) {
    throw Error(Code::kResourceExhausted, "too many event streams are open");
  }
  // The first response is awaited here, so that a refusal still has its status.
  std::shared_ptr<google::protobuf::Message> first =
      call->next([&] { return connection.is_open(); });
  const auto provide = [call = std::move(call), slot = std::move(slot), first = std::move(first),
                        &connection](std::size_t /*offset*/, httplib::DataSink& sink) {
    auto last_write = std::chrono::steady_clock::now();
    const auto write = [&](const std::string& text) {
      last_write = std::chrono::steady_clock::now();
      return sink.write(text.data(), text.size());
    };
    const auto is_wanted = [&] {
      return connection.is_open() &&
             (std::chrono::steady_clock::now() < last_write + kHeartbeat || write(":\n\n"));
    };
    try {
      for (auto message = first; message && write(event_of(*message));) {
        message = call->next(is_wanted);
      }
    } catch (const Error& error) {
      write(fmt::format("event: failure\ndata: {}\n", json_of(error)));
    }
    sink.done();
    return true;
  };
  response.set_chunked_content_provider("text/event-stream", provide);
}

}  // namespace fleettwin
