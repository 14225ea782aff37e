#pragma once

#include <functional>
#include <map>

#include "fleettwin/v1/service_history.pb.h"
#include "server/rpc/served_call.h"

namespace fleettwin {

/// The methods of service.proto. Each is bound to its handler in one of the *_calls.cpp files.
/// Handlers run on many threads at once, and throw Error or StoreError.
class ApiService {
 public:
  using Effect = ServedCall::Effect;
  using Handler = std::function<void(ServedCall&)>;

  /// Throws std::logic_error if a method of the schema has no handler.
  explicit ApiService(const Backend& backend);

  /// These bind the unary method X to a handler `Response(const XRequest&, const ServedCall&)`.
  void reads(const auto& handler) { bind_unary(Effect::kReads, std::function(handler)); }
  void writes(const auto& handler) { bind_unary(Effect::kWrites, std::function(handler)); }
  /// Binds a method whose handler reads and writes its own messages.
  void bind(Effect effect, const std::string& name, Handler handler);

  /// Admits a call, runs its handler, and turns what that throws into a status.
  grpc::Status serve(GrpcCall& transport) const;

 private:
  struct Binding {
    const google::protobuf::MethodDescriptor* method;
    Effect effect;
    Handler handler;
  };

  template <class Response, class Request>
  void bind_unary(Effect effect,
                  const std::function<Response(const Request&, const ServedCall&)>& handler) {
    const std::string& type = Request::GetDescriptor()->name();
    bind(effect, type.substr(0, type.rfind("Request")), [handler](ServedCall& call) {
      Request request;
      call.read_only_request(request);
      Response response = handler(request, call);
      call.send_last(response);
    });
  }

  void run(const Binding& binding, GrpcCall& transport) const;

  Backend backend_;
  std::map<std::string, Binding> by_path_;
};

void bind_admin_calls(ApiService& api);
void bind_fleet_calls(ApiService& api);
void bind_history_calls(ApiService& api);
void bind_point_fact_calls(ApiService& api);
void bind_question_calls(ApiService& api);
void bind_screening_calls(ApiService& api);
void bind_upload_calls(ApiService& api);

// The handlers that uploads end in.
v1::PlaceFlightsResponse place_flights(const v1::PlaceFlightsRequest& request,
                                       const ServedCall& call);
v1::RecordPriorServiceResponse record_prior_service(const v1::RecordPriorServiceRequest& request,
                                                    const ServedCall& call);
v1::RecordLogbookResponse record_logbook(const v1::RecordLogbookRequest& request,
                                         const ServedCall& call);
v1::RecordRepairsResponse record_repairs(const v1::RecordRepairsRequest& request,
                                         const ServedCall& call);
v1::RecordPartChangesResponse record_part_changes(const v1::RecordPartChangesRequest& request,
                                                  const ServedCall& call);
v1::RecordInspectionsResponse record_inspections(const v1::RecordInspectionsRequest& request,
                                                 const ServedCall& call);

}  // namespace fleettwin
