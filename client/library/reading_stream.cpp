#include "client/library/reading_stream.h"

#include "client/library/lockstep_stream.h"

namespace fleettwin {

struct ReadingStream::Stream
    : LockstepStream<v1::RecordReadingsRequest, v1::RecordReadingsResponse> {
  using LockstepStream::LockstepStream;
};

ReadingStream::ReadingStream(const Client& client, const std::string& fleet,
                             std::chrono::milliseconds resume_for)
    : parent_(fleet_name(fleet)),
      stream_(std::make_unique<Stream>(client.connection_, &Stub::StreamReadings, resume_for)) {}

ReadingStream::~ReadingStream() = default;

v1::Receipt ReadingStream::send(std::span<const v1::Reading> readings) {
  v1::RecordReadingsRequest request;
  request.set_parent(parent_);
  request.mutable_readings()->Assign(readings.begin(), readings.end());
  return stream_->deliver({&request, 1}).receipt();
}

}  // namespace fleettwin
