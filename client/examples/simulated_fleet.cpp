// Flies a simulated fleet, for the demo. Each tail has a hidden crack that grows by Paris's law.
// A gateway reports the flights, and an inspector measures cracks now and then and repairs long
// ones.
//
//   fleettwin-example-fleet HOST:PORT TAILS SECONDS
//
// It creates the fleet "squadron" with a past, prints a line, and then flies on for SECONDS.

#include <fmt/core.h>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <iostream>
#include <numbers>
#include <random>
#include <thread>
#include <utility>
#include <vector>

#include "client/library/client.h"
#include "client/library/load_uploader.h"

namespace {

namespace v1 = fleettwin::v1;

constexpr const char* kFleet = "squadron";
constexpr double kNewCrack = 1.5;     // mm
constexpr double kFoundCrack = 1.2;   // Half of such cracks are found.
constexpr double kRepairedCrack = 7;  // Any longer one is repaired.
constexpr double kGaugeError = 0.1;
constexpr double kGeometry = 1.12;
constexpr double kReferenceDeltaK = 7;  // MPa√m
constexpr std::uint32_t kInterval = 150;
constexpr std::int64_t kDay = 86'400;

struct Tail {
  std::string name;
  double rate = 0;          // mm per cycle, at the reference ΔK
  double stress_range = 0;  // The usual stress range, in MPa
  std::uint32_t next_inspection = 0;
  bool loses_records = false;
  std::uint32_t past = 0;
  std::uint32_t flown = 0;
  double crack = kNewCrack;
};

v1::FleetDefinition definition_of(const std::vector<Tail>& tails) {
  const auto set_normal = [](v1::Prior& prior, double mean, double sd) {
    prior.mutable_normal()->set_mean(mean);
    prior.mutable_normal()->set_sd(sd);
  };
  v1::FleetDefinition fleet;
  fleet.set_name(kFleet);
  fleet.set_units(v1::FleetDefinition::SI);
  for (const Tail& tail : tails) {
    fleet.add_tails(tail.name);
  }
  v1::InspectionMethod& method = *fleet.add_inspection_methods();
  method.set_name("eddy-current");
  method.mutable_pod()->mutable_lognormal()->set_median(kFoundCrack);
  method.mutable_pod()->mutable_lognormal()->set_slope(0.4);
  method.set_sd(kGaugeError);

  fleet.add_control_points()->set_name("lower-skin");
  v1::Crack& crack = *fleet.mutable_control_points(0)->mutable_crack();
  set_normal(*crack.mutable_initial_size(), kNewCrack, 0.15);
  crack.mutable_critical_size()->set_fixed(25);
  crack.mutable_geometry()->set_constant(kGeometry);
  crack.mutable_paris()->set_reference_delta_k(kReferenceDeltaK);
  set_normal(*crack.mutable_paris()->mutable_log10_rate(), -4.6, 0.15);
  set_normal(*crack.mutable_paris()->mutable_exponent(), 3, 0.2);
  return fleet;
}

class Squadron {
 public:
  Squadron(const std::string& server, int size)
      : client_({.server = server, .retry_for = std::chrono::seconds(2)}),
        uploader_(client_, kFleet, {.resume_for = std::chrono::seconds(2)}) {
    for (int i = 0; i < size; ++i) {
      // One tail's metal is much worse than the rest, and one recorder loses flights.
      const double log10_rate = -4.55 + (i == 6 ? 0.5 : 0.04 * normal());
      tails_.push_back({fmt::format("S{}", 101 + i), std::pow(10, log10_rate), 52 + 3 * normal(),
                        kInterval - 7U * i % 30, i == 11, 40 + 137U * i % 470});
      tails_.back().crack += 0.15 * normal();
    }
    v1::ApplyFleetRequest request;
    *request.mutable_definition() = definition_of(tails_);
    client_.apply_fleet(request);
    for (Tail& tail : tails_) {
      while (tail.flown < tail.past) {
        fly(tail);
      }
    }
    report();
  }

  void fly_some() {
    for (Tail& tail : tails_) {
      if (normal() > 0.5) {
        fly(tail);
      }
    }
    report();
  }

 private:
  double normal() { return std::normal_distribution()(random_); }

  void fly(Tail& tail) {
    const double range = std::round(tail.stress_range * std::exp(0.1 * normal()));
    const double count = std::round(600 * std::exp(0.2 * normal()));
    const double delta_k = kGeometry * range * std::sqrt(std::numbers::pi * tail.crack / 1000);
    tail.crack += count * tail.rate * std::pow(delta_k / kReferenceDeltaK, 3);

    v1::Flight flight;
    flight.set_tail(tail.name);
    flight.set_number(++tail.flown);
    flight.set_hours(count / 250);
    flight.mutable_start_time()->set_seconds(today_ + kDay * tail.flown - kDay * tail.past);
    v1::Cycles& cycles = *flight.add_channels()->mutable_cycles();
    cycles.add_ranges(range);
    cycles.add_means(60);
    cycles.add_counts(count);
    if (!tail.loses_records || tail.flown % 40 < 34) {
      uploader_.send(std::move(flight));
    }
    if (tail.flown == tail.next_inspection) {
      inspect(tail);
    }
  }

  void inspect(Tail& tail) {
    v1::Inspection& inspection = *inspections_.add_inspections();
    inspection.set_tail(tail.name);
    inspection.set_after_flight(tail.flown);
    if (tail.crack > kFoundCrack * std::exp(0.4 * normal())) {
      inspection.set_crack_size(std::round(100 * (tail.crack + kGaugeError * normal())) / 100);
    } else {
      inspection.set_unsized(v1::NOTHING_FOUND);
    }
    if (inspection.crack_size() > kRepairedCrack) {
      v1::Repair& repair = *repairs_.add_repairs();
      repair.set_tail(tail.name);
      repair.set_after_flight(tail.flown);
      tail.crack = kNewCrack + 0.15 * normal();
    }
    tail.next_inspection += inspection.crack_size() > 3.5 ? kInterval / 3 : kInterval;
  }

  void report() {
    uploader_.flush();
    inspections_.set_parent(fleettwin::fleet_name(kFleet));
    repairs_.set_parent(inspections_.parent());
    // Someone may have used the dashboard's form for the same flight.
    inspections_.set_correction(true);
    if (!inspections_.inspections().empty()) {
      client_.record_inspections(std::exchange(inspections_, {}));
    }
    if (!repairs_.repairs().empty()) {
      client_.record_repairs(std::exchange(repairs_, {}));
    }
  }

  fleettwin::Client client_;
  fleettwin::LoadUploader uploader_;
  std::mt19937_64 random_;
  std::int64_t today_ = std::time(nullptr) / kDay * kDay;
  std::vector<Tail> tails_;
  v1::RecordInspectionsRequest inspections_;
  v1::RecordRepairsRequest repairs_;
};

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> words(argv, argv + argc);
    if (words.size() != 4) {
      throw std::runtime_error("usage: fleettwin-example-fleet HOST:PORT TAILS SECONDS");
    }
    Squadron squadron(words[1], std::stoi(words[2]));
    fmt::print("{} simulated tails are flying in the fleet \"{}\".\n", words[2], kFleet);
    static_cast<void>(std::fflush(stdout));
    constexpr int kPause = 3;
    for (int elapsed = 0; elapsed < std::stoi(words[3]); elapsed += kPause) {
      std::this_thread::sleep_for(std::chrono::seconds(kPause));
      squadron.fly_some();
    }
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
