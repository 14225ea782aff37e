#include <map>

#include "client/cli/command.h"
#include "client/cli/output/estimates.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

using Quantiles = google::protobuf::RepeatedPtrField<v1::LifeQuantile>;

v1::RemainingLife get_life(const ConnectionOptions& connection, const LifeQuestion& options,
                           const std::string& tail, std::uint32_t forecast_steps) {
  v1::GetRemainingLifeRequest request;
  request.set_name(tail_name(options.question.fleet, tail));
  *request.mutable_options() = options.to_proto(connection);
  request.mutable_options()->set_forecast_steps(forecast_steps);
  return connection.client().get_remaining_life(request);
}

std::string_view title_for(Measure measure) {
  static const std::map<Measure, std::string_view> titles{
      {Measure::kFlights, "Remaining flights"},
      {Measure::kCycles, "Remaining cycles"},
      {Measure::kHours, "Remaining hours (if flights carry hours)"},
      {Measure::kDate, "End of life (if flights carry dates)"}};
  return titles.at(measure);
}

std::vector<std::string> cells_of(const v1::LifeQuantile& life) {
  return {floored(life.flights(), 3), life.censored() ? "1" : "0",
          has_cycles(life) ? floored(life.cycles(), 0) : "",
          life.has_hours() ? floored(life.hours(), 3) : "", date_of(life)};
}

Table table_for_scripts(const google::protobuf::RepeatedField<double>& levels,
                        const v1::ListRemainingLivesResponse& response) {
  Table table({text_column("tail"), text_column("control_point"), "flights_flown", "quantile",
               "remaining_flights", "censored", "remaining_cycles", "remaining_hours", "end_date",
               text_column("flags"), "sequence", "sampling_error", text_column("condition")});
  for (const v1::RemainingLife& life : response.lives()) {
    const auto add = [&](const std::string& point, const Quantiles& lives, FlagList flags) {
      // Scripts take any flag here for a doubt about the life, which an open crack is not.
      const auto crack = std::ranges::find(flags, v1::OPEN_CRACK);
      const std::string condition = crack == flags.end() ? "" : flag_name(*crack);
      flags.erase(crack, std::next(crack, condition.empty() ? 0 : 1));
      for (int i = 0; i < levels.size(); ++i) {
        std::vector<std::string> row{life.tail(), point, std::to_string(life.flights_flown()),
                                     fmt::format("{}", levels[i])};
        const std::vector<std::string> cells =
            i < lives.size() ? cells_of(lives[i]) : std::vector<std::string>(5);
        row.insert(row.end(), cells.begin(), cells.end());
        row.insert(
            row.end(),
            {names_of(flags), std::to_string(life.sequence()),
             i < lives.size() ? fmt::format("{:.3g}", lives[i].sampling_error()) : "", condition});
        table.add(row);
      }
    };
    if (life.control_points_size() == 1) {
      add(life.control_points(0).control_point(), life.quantiles(), life.flags());
      continue;
    }
    for (const v1::ControlPointLife& point : life.control_points()) {
      add(point.control_point(), point.quantiles(), point.flags());
    }
    add("*", life.quantiles(), life.flags());
  }
  return table;
}

struct ShowRemainingLife : Options {
  const std::string& tail = optional("TAIL", "Only this tail");
  LifeQuestion options{*this};
  const Measure& measure =
      choice<Measure>("--in", "What the table measures life in; csv and json give all four",
                      {{"flights", Measure::kFlights},
                       {"cycles", Measure::kCycles},
                       {"hours", Measure::kHours},
                       {"date", Measure::kDate}});

  void run(const ConnectionOptions& connection) const {
    v1::ListRemainingLivesResponse response;
    if (tail.empty()) {
      v1::ListRemainingLivesRequest request;
      request.set_parent(fleet_name(options.question.fleet));
      *request.mutable_options() = options.to_proto(connection);
      response = connection.client().list_remaining_lives(request);
    } else {
      *response.add_lives() = get_life(connection, options, tail, 0);
    }
    if (options.question.format == Format::kTable) {
      print_for_people(response);
    } else {
      print(options.question.format, table_for_scripts(options.quantiles.levels(), response),
            response);
    }
  }

  void print_for_people(const v1::ListRemainingLivesResponse& response) const {
    if (response.lives().empty()) {
      fmt::print("Fleet {} has no tail in service.\n", quote(options.question.fleet));
      return;
    }
    std::vector<Table::Heading> headings{text_column("tail"), text_column("control point"),
                                         measure == Measure::kHours ? "hours flown" : "flown"};
    for (const double level : options.quantiles.levels()) {
      headings.emplace_back(percent(level));
    }
    headings.push_back(text_column("flags"));
    Table table(headings);
    std::set<int> all_flags;
    for (const v1::RemainingLife& life : response.lives()) {
      const auto add = [&](const std::string& point, const Quantiles& lives,
                           const FlagList& flags) {
        std::vector<std::string> row{life.tail(), point,
                                     measure == Measure::kHours
                                         ? hours_of(life.now())
                                         : std::to_string(life.now().flights())};
        for (const v1::LifeQuantile& quantile : lives) {
          row.push_back(for_people(quantile, measure));
        }
        row.resize(headings.size() - 1, "unknown");
        row.push_back(names_of(flags));
        table.add(row);
        all_flags.insert(flags.begin(), flags.end());
      };
      const bool in_detail = !tail.empty() && life.control_points_size() > 1;
      add(in_detail ? "(first to fail)" : life.governing_control_point(), life.quantiles(),
          life.flags());
      for (int i = 0; in_detail && i < life.control_points_size(); ++i) {
        const v1::ControlPointLife& point = life.control_points(i);
        add(point.control_point(), point.quantiles(), point.flags());
      }
    }
    fmt::print("{}, by the chance of failing sooner. From facts 1 to {}.\n\n{}{}{}",
               title_for(measure), response.lives(0).sequence(), table.aligned(),
               explain(all_flags) + note_failures(response.lives()),
               note_new_tails(response.lives()));
  }
};

struct ShowForecast : Options {
  const std::string& tail = tail_option();
  LifeQuestion options{*this};
  const std::uint32_t& steps =
      optional<std::uint32_t>("--steps", "Steps from now to the end of life (10)");

  void run(const ConnectionOptions& connection) const {
    const v1::RemainingLife life =
        get_life(connection, options, tail, steps > 0 ? steps : kDefaultSteps);
    if (options.question.format == Format::kTable) {
      fmt::print("Forecast of tail {}, with failed parts at their limit. From facts 1 to {}.\n",
                 quote(life.tail()), life.sequence());
      for (const v1::ControlPointLife& point : life.control_points()) {
        fmt::print("\n{}\n{}", title_of(point.control_point(), point.damage()),
                   band_table(point.forecast()).aligned());
      }
      fmt::print("{}", explain({life.flags().begin(), life.flags().end()}));
      return;
    }
    Table table(
        {text_column("tail"), text_column("control_point"), "flight", "quantile", "crack_size"});
    for (const v1::ControlPointLife& point : life.control_points()) {
      for (const v1::CrackSizeAt& at : point.forecast()) {
        for (const auto& quantile : at.crack_size().quantiles()) {
          table.add({life.tail(), point.control_point(), std::to_string(at.flight()),
                     fmt::format("{}", quantile.level()), fmt::format("{:.8g}", quantile.value())});
        }
      }
    }
    print(options.question.format, table, life);
  }
};

}  // namespace

void add_rul_command(CommandGroup root) {
  root.add<ShowRemainingLife>(
      "rul", "Remaining life of a tail, or of all by urgency",
      {"rul --fleet demo", "rul --fleet demo A1 --quantiles 0.05,0.5 --format csv",
       "rul --fleet demo --spectrum client/examples/spectrum.csv --in hours"});
}

void add_forecast_command(CommandGroup root) {
  root.add<ShowForecast>("forecast", "A tail's damage band over its coming flights",
                         {"forecast A1 --fleet demo --steps 20"});
}

}  // namespace fleettwin::cli
