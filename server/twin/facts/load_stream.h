#pragma once

#include <string>

#include "fleettwin/v1/loads.pb.h"
#include "server/twin/facts/flight_assembler.h"
#include "server/twin/facts/ledger.h"

namespace fleettwin {

/// One gateway's stream of flights into the ledger. After it throws, it must not be used again.
class LoadStream {
 public:
  /// Runs a request's arithmetic, when and where it sees fit.
  using Scheduler = std::function<void(const std::function<void()>& work)>;

  LoadStream(Ledger& ledger, std::string sender, Scheduler schedule)
      : ledger_(&ledger), sender_(std::move(sender)), schedule_(std::move(schedule)) {}

  /// Returns once the flights that the request completes are durable.
  v1::StreamLoadsResponse take(const v1::StreamLoadsRequest& request);
  /// Throws if a flight is unfinished.
  void finish() const { assembler_.finish(); }

 private:
  Ledger* ledger_;
  std::string sender_;
  Scheduler schedule_;
  std::string fleet_;
  std::optional<FleetId> fleet_id_;
  FlightAssembler assembler_;
};

/// Checks a whole flight, and offers it as a correction. Throws as a stream does.
void offer_whole_flight(Draft& draft, const v1::Flight& flight, const Field& field);

}  // namespace fleettwin
