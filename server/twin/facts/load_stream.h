#pragma once

#include <string>

#include "fleettwin/v1/loads.pb.h"
#include "server/twin/facts/flight_assembler.h"
#include "server/twin/facts/journal_writer.h"

namespace fleettwin {

/// One gateway's stream of flights into the journal. After it throws, it must not be used again.
class LoadStream {
 public:
  /// Runs the CPU-bound part of a request on some thread, and waits for it.
  using Executor = std::function<void(const std::function<void()>& work)>;

  /// Adds to a receipt those of `flights` that are in quarantine, given these new facts.
  using Reporter = std::function<void(const FleetRecord& fleet, std::span<const Change> changes,
                                      std::span<const Identity> flights, v1::Receipt& receipt)>;

  LoadStream(JournalWriter& writer, std::string recorded_by, Executor execute, Reporter report)
      : writer_(&writer),
        recorded_by_(std::move(recorded_by)),
        execute_(std::move(execute)),
        report_(std::move(report)) {}

  /// Returns once the flights that the request completes are durable.
  v1::StreamLoadsResponse take(const v1::StreamLoadsRequest& request);
  /// Throws if a flight is unfinished.
  void finish() const { assembler_.finish(); }

 private:
  JournalWriter* writer_;
  std::string recorded_by_;
  Executor execute_;
  Reporter report_;
  std::string fleet_;
  std::optional<FleetId> fleet_id_;
  FlightAssembler assembler_;
};

}  // namespace fleettwin
