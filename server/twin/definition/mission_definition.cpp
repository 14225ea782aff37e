#include "server/twin/definition/mission_definition.h"

#include <fmt/core.h>

#include <algorithm>

#include "models/loads/exceedance.h"
#include "proto/suggestion.h"
#include "server/twin/definition/fleet_model.h"
#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

constexpr double kLargestMissionLoad = 1e9;
constexpr double kMostMissionCycles = 1e12;
constexpr int kMostMissions = 200;

std::vector<Cycle> build_counted(const v1::Cycles& given, const Field& field) {
  const int rows = given.ranges_size();
  const auto ranges =
      build_column(given.ranges(), rows, {"ranges", 0, kLargestMissionLoad}, field, 1);
  const auto means = build_column(given.means(), rows,
                                  {"means", -kLargestMissionLoad, kLargestMissionLoad}, field, 1);
  const auto counts =
      given.counts().empty()
          ? std::vector<double>(rows, 1)
          : build_column(given.counts(), rows, {"counts", 0, kMostMissionCycles}, field, 1);
  std::vector<Cycle> cycles(rows);
  for (int row = 0; row < rows; ++row) {
    cycles[row] = {ranges[row], means[row], counts[row]};
  }
  return cycles;
}

std::vector<Cycle> build_exceedances(const v1::Mission::Exceedances& given, const Field& field) {
  const int rows = given.level_size();
  const auto levels =
      build_column(given.level(), rows,
                   {"level", -kLargestMissionLoad, kLargestMissionLoad, Trend::kRising}, field);
  const auto counts =
      build_column(given.count(), rows, {"count", 1e-12, kMostMissionCycles}, field);
  (field / "steady").require(given.has_steady());
  const double steady = (field / "steady").finite(given.steady());
  for (int row = 1; row < rows; ++row) {
    if (levels[row - 1] >= steady ? counts[row] >= counts[row - 1]
                                  : levels[row] < steady && counts[row] <= counts[row - 1]) {
      (field / "count")[row].refuse(fmt::format(
          "must fall with the distance from the steady load of {}, as each count includes those "
          "beyond it",
          steady));
    }
  }
  return cycles_from_exceedances(levels, counts, steady);
}

std::vector<std::vector<Cycle>> build_channels(const v1::Mission& given, const FleetModel& model,
                                               const Field& field) {
  std::vector<std::vector<Cycle>> channels(model.channels.size());
  for (int i = 0; i < given.loads_size(); ++i) {
    const v1::Mission::Loads& loads = given.loads(i);
    const std::string& name = model.find_channel(loads.channel(), field[i] / "channel");
    std::vector<Cycle>& cycles = channels[&name - model.channels.data()];
    if (!cycles.empty()) {
      (field[i] / "channel").refuse(fmt::format("{} is given twice", quote(name)));
    }
    if (loads.spectrum_case() == v1::Mission::Loads::SPECTRUM_NOT_SET) {
      field[i].refuse("needs cycles or exceedances");
    }
    cycles = loads.has_cycles() ? build_counted(loads.cycles(), field[i] / "cycles")
                                : build_exceedances(loads.exceedances(), field[i] / "exceedances");
  }
  if (const auto lacking = std::ranges::find_if(channels, &std::vector<Cycle>::empty);
      lacking != channels.end()) {
    field.refuse(
        fmt::format("lacks the channel {}", quote(model.channels[lacking - channels.begin()])));
  }
  return channels;
}

Mission::PointLoads sum_mission(std::vector<Cycle> cycles, const ControlPoint& point,
                                double landings, const Field& field) {
  constexpr double kImpossibleMissionStress = 1e5;
  for (Cycle& cycle : cycles) {
    cycle = point.transfer(cycle);
    if (std::abs(cycle.mean) + cycle.range / 2 > kImpossibleMissionStress) {
      field.refuse(fmt::format("gives {} an impossible stress; check its unit", quote(point.name)));
    }
  }
  Mission::PointLoads loads{.airborne = point.model().summarise(cycles),
                            .grows_by_loads = point.model().description().loads.grows_by_loads};
  if (point.ground && loads.grows_by_loads) {
    loads.landing =
        point.model().summarise(std::array{ground_air_ground(cycles, *point.ground, landings)});
  }
  return loads;
}

}  // namespace

LoadTotals Mission::loads_of(const Flying& flown, std::size_t point) const {
  const auto& [airborne, landing, grows_by_loads] = points[point];
  LoadTotals flight =
      airborne.resampled(1, grows_by_loads ? flown.hours / flown.flights / spectrum.hours : 1);
  if (landing) {
    LoadTotals landings = landing->resampled(1, flown.landings / flown.flights);
    landings.flights = landings.peak = landings.squared_peak = 0;
    flight += landings;
    flight.set_severity(flight.severity);
  }
  return flight.resampled(flown.flights);
}

MissionMix::MissionMix(const google::protobuf::RepeatedPtrField<v1::MissionShare>& given,
                       const FleetModel& model, const Field& field) {
  double total = 0;
  for (int i = 0; i < given.size(); ++i) {
    const Mission& mission = model.find_mission(given[i].mission(), field[i] / "mission");
    const double share =
        given[i].has_share() ? (field[i] / "share").within(given[i].share(), 0, 1e9) : 1;
    if (share > 0) {
      shares.emplace_back(&mission, share);
    }
    total += share;
  }
  if (!given.empty() && total == 0) {
    field.refuse("must not have all its shares zero");
  }
  for (auto& [mission, share] : shares) {
    share /= total;
  }
}

double MissionMix::flight_hours() const {
  double flights = 0;
  for (const auto& [mission, share] : shares) {
    flights += mission->in_hours(share).flights;
  }
  return 1 / flights;
}

UsageSample UsageSample::of(const Mission& mission, const Flying& flown) {
  UsageSample sample{.hours = flown.hours, .timed_flights = flown.flights};
  for (std::size_t point = 0; point < mission.points.size(); ++point) {
    sample.loads.push_back(mission.loads_of(flown, point));
  }
  return sample;
}

UsageSample UsageSample::of(const MissionMix& mix) {
  constexpr double kSampleHours = 1000;
  UsageSample all;
  for (const auto& [mission, share] : mix.shares) {
    all += of(*mission, mission->in_hours(share * kSampleHours));
  }
  return all;
}

UsageSample& UsageSample::operator+=(const UsageSample& more) {
  loads.resize(std::max(loads.size(), more.loads.size()));
  for (std::size_t point = 0; point < more.loads.size(); ++point) {
    loads[point] += more.loads[point];
  }
  hours += more.hours;
  timed_flights += more.timed_flights;
  return *this;
}

std::vector<Mission> build_missions(const FleetModel& model) {
  const Field list("definition.missions");
  if (model.definition.missions_size() > kMostMissions) {
    list.refuse(fmt::format("may number {}", kMostMissions));
  }
  std::vector<Mission> missions;
  for (const v1::Mission& given : model.definition.missions()) {
    const Field field = list[missions.size()];
    Mission mission{(field / "name").id(given.name())};
    if (std::ranges::count(missions, mission.name, &Mission::name) > 0) {
      (field / "name").refuse(fmt::format("{} is used twice", quote(mission.name)));
    }
    auto& [flights, hours, landings] = mission.spectrum;
    (field / "hours").require(given.hours() != 0);
    hours = (field / "hours").within(given.hours(), 1e-3, 1e7);
    flights = given.has_flights() ? (field / "flights").within(given.flights(), 1, 1e9) : 1;
    landings = given.has_landings() ? (field / "landings").within(given.landings(), flights, 1e9)
                                    : flights;
    if (hours / flights > model.screening.longest_flight_hours) {
      (field / "flights")
          .refuse(fmt::format("must say how many flights {} hours are, as none lasts over {}",
                              hours, model.screening.longest_flight_hours));
    }
    mission.cycles = build_channels(given, model, field / "loads");
    for (const ControlPoint& point : model.control_points) {
      const auto channel =
          std::ranges::find(model.channels, point.channel) - model.channels.begin();
      mission.points.push_back(
          sum_mission(mission.cycles[channel], point, landings, field / "loads"));
    }
    missions.push_back(std::move(mission));
  }
  return missions;
}

UsageAssumptions build_usage_assumptions(const FleetModel& model) {
  const v1::UsageAssumptions& given = model.definition.usage();
  const Field field("definition.usage");
  UsageAssumptions usage;
  if (!given.baseline().empty()) {
    usage.baseline = UsageSample::of({given.baseline(), model, field / "baseline"});
  }
  if (given.has_unknown_severity_sd()) {
    usage.unknown_severity_sd =
        (field / "unknown_severity_sd").within(given.unknown_severity_sd(), 0, 2);
  }
  if (given.has_stated_severity_sd()) {
    usage.stated_severity_sd =
        (field / "stated_severity_sd").within(given.stated_severity_sd(), 0, 2);
  }
  usage.utc_offset =
      std::llround(3600 * (field / "utc_offset_hours").within(given.utc_offset_hours(), -12, 14));
  return usage;
}

}  // namespace fleettwin
