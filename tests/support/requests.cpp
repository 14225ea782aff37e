#include "tests/support/requests.h"

#include "models/loads/cycle.h"

namespace fleettwin {

v1::FleetDefinition panel_fleet() {
  return parse<v1::FleetDefinition>(R"(
    name: "trial" units: SI tails: ["T1", "T2", "T3", "T4"]
    control_points {
      name: "panel"
      particles: 500
      crack {
        initial_size { normal { mean: 9 sd: 0.05 } }
        critical_size { fixed: 49.8 }
        geometry { centre_crack { width: 152.4 } }
        paris {
          reference_delta_k: 12
          log10_rate { normal { mean: -3.95 sd: 0.15 } }
          exponent { normal { mean: 3 sd: 0.3 } }
        }
      }
    })");
}

v1::ApplyFleetResponse apply_definition(const Client& client, const v1::FleetDefinition& fleet) {
  v1::ApplyFleetRequest request;
  *request.mutable_definition() = fleet;
  return client.apply_fleet(request);
}

v1::Flight flight(const std::string& tail, std::uint32_t number, double range) {
  v1::Flight made;
  made.set_tail(tail);
  made.set_number(number);
  const Cycle cycle = Cycle::from_ratio(range, 0.2, 1000);
  v1::Cycles& cycles = *made.add_channels()->mutable_cycles();
  cycles.add_ranges(cycle.range);
  cycles.add_means(cycle.mean);
  cycles.add_counts(cycle.count);
  return made;
}

std::vector<v1::Flight> flights(const std::string& tail, std::uint32_t first, std::uint32_t last) {
  std::vector<v1::Flight> all;
  for (std::uint32_t number = first; number <= last; ++number) {
    all.push_back(flight(tail, number));
  }
  return all;
}

v1::Receipt upload(const Client& client, const std::vector<v1::Flight>& all,
                   const UploadOptions& options) {
  LoadUploader uploader(client, "trial", options);
  for (const v1::Flight& one : all) {
    uploader.send(one);
  }
  return uploader.flush();
}

v1::Inspection inspection(const std::string& tail, std::uint32_t after_flight, double size,
                          double sd) {
  v1::Inspection made;
  made.set_tail(tail);
  made.set_after_flight(after_flight);
  made.set_crack_size(size);
  made.set_sd(sd);
  return made;
}

v1::Receipt record(const Client& client, const std::vector<v1::Inspection>& all, bool correction) {
  v1::RecordInspectionsRequest request;
  request.set_parent("fleets/trial");
  request.mutable_inspections()->Assign(all.begin(), all.end());
  request.set_correction(correction);
  return client.record_inspections(request).receipt();
}

void withdraw(const Client& client, const v1::Inspection& mistake) {
  v1::WithdrawInspectionRequest request;
  request.set_parent("fleets/trial");
  *request.mutable_inspection() = mistake;
  client.withdraw_inspection(request);
}

v1::RemainingLife life_of(const Client& client, const std::string& tail,
                          const std::string& options) {
  v1::GetRemainingLifeRequest request;
  request.set_name(tail_name("trial", tail));
  *request.mutable_options() = parse<v1::LifeOptions>(options);
  return client.get_remaining_life(request);
}

double median_life(const Client& client, const std::string& tail) {
  return life_of(client, tail).quantiles().at(1).flights();
}

v1::Twin twin_of(const Client& client, const std::string& tail) {
  v1::GetTwinRequest request;
  request.set_name(tail_name("trial", tail));
  return client.get_twin(request);
}

std::uint64_t sequence_of(const Client& client) {
  return client.get_fleet(parse<v1::GetFleetRequest>("name: 'fleets/trial'")).sequence();
}

std::string all_answers(const Client& client) {
  const v1::Fleet fleet = client.get_fleet(parse<v1::GetFleetRequest>("name: 'fleets/trial'"));
  const auto clear_arrival = [](auto& record) {
    record.clear_sequence();
    record.clear_record_time();
  };
  std::string answers;
  for (const std::string& tail : fleet.definition().tails()) {
    v1::Twin twin = twin_of(client, tail);
    v1::RemainingLife life = life_of(client, tail, "forecast_steps: 3");
    twin.clear_sequence();
    for (v1::ControlPointTwin& point : *twin.mutable_control_points()) {
      for (v1::Repair& repair : *point.mutable_repairs()) {
        clear_arrival(repair);
      }
      for (auto& inspection : *point.mutable_inspections()) {
        clear_arrival(*inspection.mutable_record());
      }
      for (auto& work : *point.mutable_work()) {
        work.has_repair() ? clear_arrival(*work.mutable_repair())
                          : clear_arrival(*work.mutable_part_change());
      }
    }
    life.clear_sequence();
    answers += twin.ShortDebugString() + "\n" + life.ShortDebugString() + "\n";
  }
  return answers;
}

}  // namespace fleettwin
