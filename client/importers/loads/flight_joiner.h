#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "client/importers/external_sorter.h"
#include "client/importers/fact_file.h"
#include "fleettwin/v1/loads.pb.h"

namespace fleettwin {

/// The flight's channel of that name, which is added if need be.
v1::Channel& channel_in(v1::Flight& flight, const std::string& name);

/// Joins rows into flights in bounded memory, wherever in the file a flight's rows stand. Only one
/// whole flight is held at a time.
class FlightJoiner {
 public:
  explicit FlightJoiner(const std::filesystem::path& file)
      : parts_(std::make_shared<ExternalSorter>(file)) {}

  /// The part of a flight that the row on `line` belongs to. It is valid until the next call.
  v1::Flight& part_for(const std::string& tail, std::uint32_t number, std::size_t line);
  /// Leaves out the flight that this is a part of, as it has a bad row.
  static void discard(v1::Flight& part) { part.set_continues(true); }

  /// The flights by tail and number, with the faults that show only in whole flights added.
  FactFile<v1::Flight> finish(Faults faults);

 private:
  struct Part {
    v1::Flight flight;
    std::size_t line = 0;
  };

  void flush();

  std::shared_ptr<ExternalSorter> parts_;
  std::map<std::pair<std::string, std::uint32_t>, Part> open_;
  v1::Flight* last_ = nullptr;
  std::size_t rows_ = 0;
};

}  // namespace fleettwin
