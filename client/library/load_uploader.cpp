#include "client/library/load_uploader.h"

#include <algorithm>
#include <utility>

#include "client/library/lockstep_stream.h"
#include "client/library/receipts.h"

namespace fleettwin {
namespace {

constexpr std::size_t kMostFlightsInRequest = 2000;

template <class Value>
google::protobuf::RepeatedField<Value> slice(const google::protobuf::RepeatedField<Value>& numbers,
                                             int first, int count) {
  return {numbers.begin() + std::min(first, numbers.size()),
          numbers.begin() + std::min(first + count, numbers.size())};
}

v1::Channel slice(const v1::Channel& channel, int first, int count) {
  v1::Channel part;
  part.set_name(channel.name());
  if (channel.has_samples()) {
    *part.mutable_samples()->mutable_values() = slice(channel.samples().values(), first, count);
    *part.mutable_samples()->mutable_on_ground() =
        slice(channel.samples().on_ground(), first, count);
  } else if (channel.has_cycles()) {
    *part.mutable_cycles()->mutable_ranges() = slice(channel.cycles().ranges(), first, count);
    *part.mutable_cycles()->mutable_means() = slice(channel.cycles().means(), first, count);
    *part.mutable_cycles()->mutable_counts() = slice(channel.cycles().counts(), first, count);
  }
  return part;
}

// Each part has a slice of every channel, so the server sees the same faults as in the whole.
std::vector<v1::Flight> cut(const v1::Flight& flight, std::size_t bytes) {
  const auto wanted = static_cast<int>(flight.ByteSizeLong() / bytes + 1);
  int rows = 1;
  for (const v1::Channel& channel : flight.channels()) {
    rows = std::max({rows, channel.samples().values_size(), channel.samples().on_ground_size(),
                     channel.cycles().ranges_size(), channel.cycles().means_size(),
                     channel.cycles().counts_size()});
  }
  const int count = (rows + wanted - 1) / wanted;

  v1::Flight header = flight;
  header.clear_channels();
  std::vector<v1::Flight> parts;
  for (int first = 0; first < rows; first += count) {
    v1::Flight& part = parts.emplace_back(header);
    part.set_continues(first + count < rows);
    for (const v1::Channel& channel : flight.channels()) {
      *part.add_channels() = slice(channel, first, count);
    }
  }
  return parts;
}

}  // namespace

struct LoadUploader::Stream : LockstepStream<v1::StreamLoadsRequest, v1::StreamLoadsResponse> {
  using LockstepStream::LockstepStream;
};

LoadUploader::LoadUploader(const Client& client, const std::string& fleet, UploadOptions options)
    : options_(std::move(options)) {
  stream_ = std::make_unique<Stream>(client.connection_, &Stub::StreamLoads, options_.resume_for);
  options_.request_bytes = std::max<std::size_t>(options_.request_bytes, 1);
  request_template_.set_parent(fleet_name(fleet));
  request_template_.set_correction(options_.correction);
  request_template_.set_validate_only(options_.validate_only);
}

LoadUploader::~LoadUploader() = default;

void LoadUploader::send(v1::Flight flight) {
  if (flight.continues()) {
    throw Error(Code::kInvalidArgument, "continues", "an uploader takes whole flights");
  }
  waiting_bytes_ += flight.ByteSizeLong();
  waiting_.push_back(std::move(flight));
  if (waiting_bytes_ >= options_.request_bytes || waiting_.size() >= kMostFlightsInRequest) {
    flush();
  }
}

v1::Receipt LoadUploader::flush() {
  while (!waiting_.empty()) {
    // Either whole flights in one request, or one flight in several.
    std::vector<v1::StreamLoadsRequest> requests;
    std::size_t taken = 0;
    if (waiting_.front().ByteSizeLong() > options_.request_bytes) {
      for (v1::Flight& part : cut(waiting_[taken++], options_.request_bytes)) {
        *requests.emplace_back(request_template_).add_flights() = std::move(part);
      }
    } else {
      requests.push_back(request_template_);
      while (taken < waiting_.size() && waiting_[taken].ByteSizeLong() <= options_.request_bytes) {
        *requests.back().add_flights() = waiting_[taken++];
      }
    }

    try {
      add_receipt(stream_->deliver(requests).receipt(), receipt_);
    } catch (const Error& error) {
      const std::optional<std::size_t> index = error.index_in("flights");
      if (!index) {
        throw;
      }
      const std::size_t refused = finished_ + *index;
      finished_ += std::exchange(waiting_, {}).size();
      waiting_bytes_ = 0;
      throw FlightRefused(error, refused);
    }
    waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(taken));
    finished_ += taken;
    acknowledged_ += taken;
    if (options_.on_acknowledged) {
      options_.on_acknowledged(acknowledged_);
    }
  }
  waiting_bytes_ = 0;
  return receipt_;
}

}  // namespace fleettwin
