#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "client/library/client.h"
#include "fleettwin/v1/loads.pb.h"

namespace fleettwin {

struct UploadOptions {
  /// Let flights replace stored ones that differ.
  bool correction = false;
  /// Have the server check the flights, but store none.
  bool validate_only = false;
  /// Flights are gathered into requests of about this size, and a larger one is cut into parts.
  std::size_t request_bytes = std::size_t{1} << 20;
  /// How long to keep trying to resume after the stream breaks.
  std::chrono::milliseconds resume_for = std::chrono::minutes(1);
  /// Is told how many flights in all have been acknowledged, whenever that rises.
  std::function<void(std::size_t)> on_acknowledged;
};

/// The server refused a flight, and with it the others that were not yet acknowledged.
class FlightRefused : public Error {
 public:
  FlightRefused(const Error& error, std::size_t index) : Error(error), index_(index) {}

  /// How many flights were given to the uploader before this one.
  std::size_t index() const { return index_; }

 private:
  std::size_t index_;
};

/// Streams whole flights to one fleet. It keeps each until it is acknowledged, and after a break
/// it reconnects and sends those again. For one thread at a time.
///
/// After FlightRefused the unacknowledged flights are dropped. After any other Error they are
/// kept, and the next call tries again.
class LoadUploader {
 public:
  LoadUploader(const Client& client, const std::string& fleet, UploadOptions options = {});
  LoadUploader(const LoadUploader&) = delete;
  LoadUploader& operator=(const LoadUploader&) = delete;
  /// Drops what has not been flushed.
  ~LoadUploader();

  /// Takes a flight. It waits for the server whenever a request is full.
  void send(v1::Flight flight);

  /// Waits until every flight is durable, and returns what became of all of them so far. One that
  /// was stored just before a break, and sent again, counts as repeated.
  v1::Receipt flush();

 private:
  struct Stream;

  UploadOptions options_;
  v1::StreamLoadsRequest request_template_;
  std::unique_ptr<Stream> stream_;
  std::vector<v1::Flight> waiting_;
  std::size_t waiting_bytes_ = 0;
  /// Flights that were acknowledged or dropped.
  std::size_t finished_ = 0;
  std::size_t acknowledged_ = 0;
  v1::Receipt receipt_;
};

}  // namespace fleettwin
