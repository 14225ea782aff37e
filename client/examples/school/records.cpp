// Writes the records of an invented flying school, as its twelve used trainers would have them:
// hours before it bought them, two years of logbooks, and a few weeks of recorder logs. The flying
// is simulated, the findings are made up, and the last flights were yesterday.
//
//   fleettwin-example-trainers FOLDER

#include <fmt/chrono.h>
#include <fmt/os.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <filesystem>
#include <iostream>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "client/examples/school/definition.h"

namespace {

constexpr std::time_t kDay = 86'400;
constexpr int kLogbookDays = 730;
constexpr int kLogs = 12;

struct Trainer {
  const char* tail;
  int prior_hours;
  // The cells prior_flights, severity and missions.
  const char* how_flown;
  // Of the days on which it flies, and of its flights that are circuits.
  double flying_share;
  double circuit_share;
  bool has_recorder;
  // The hours before its purchase at which it was last inspected, or 0 for at the purchase.
  int inspected_before;
};

constexpr std::array<Trainer, 12> kTrainers{{
    {"N101", 5500, ",,", 0.8, 0.8, true, 300},
    {"N102", 4200, "4600,,", 0.7, 0.6, true, 0},
    {"N103", 6900, ",1.3,", 0.9, 0.9, true, 0},
    {"N104", 3100, ",,circuits=1; touring=3", 0.6, 0.4, true, 900},
    {"N105", 7400, ",,", 0.8, 0.7, true, 1500},
    {"N106", 2600, ",,touring", 0.5, 0.3, true, 0},
    {"N107", 6100, ",,circuits", 0.9, 0.8, true, 200},
    {"N108", 4800, ",,", 0.7, 0.7, true, 0},
    {"N109", 3900, ",0.9,", 0.8, 0.6, true, 500},
    {"N110", 5200, ",,", 0.7, 0.7, false, 0},
    {"N111", 1800, ",,", 0.6, 0.5, false, 0},
    {"N112", 4400, "5000,,", 0.8, 0.8, false, 1100},
}};

struct Sortie {
  std::time_t start;
  int minutes;
  int landings;
  bool is_circuits;
};

class School {
 public:
  explicit School(std::filesystem::path folder) : folder_(std::move(folder)) {}

  void write() {
    std::filesystem::create_directories(folder_);
    open("fleet.toml").print("{}", fleettwin::school_files().at("fleet.toml"));
    auto tails = open("tails.csv");
    auto logbook = open("logbook.csv");
    auto inspections = open("inspections.csv");
    tails.print("tail,prior_hours,prior_flights,severity,missions\n");
    logbook.print("tail,date,hours,landings,mission\n");
    inspections.print("tail,airframe_hours,date,method,crack_size,inspector,work_order,remarks\n");
    for (const Trainer& trainer : kTrainers) {
      tails.print("{},{},{}\n", trainer.tail, trainer.prior_hours, trainer.how_flown);
      const std::vector<Sortie> sorties = fly(trainer);
      for (const Sortie& sortie : sorties) {
        logbook.print("{},{},{:.1f},{},{}\n", trainer.tail, date(sortie.start),
                      sortie.minutes / 60.0, sortie.landings,
                      sortie.is_circuits ? "circuits" : "touring");
      }
      for (int log = 1; trainer.has_recorder && log <= kLogs; ++log) {
        write_log(trainer, sorties[sorties.size() - log]);
      }
      inspections.print("{},{},,eddy-current,ND,,,from the seller's logbook\n", trainer.tail,
                        trainer.prior_hours - trainer.inspected_before);
    }
    inspections.print(
        "N103,,{0},visual,ND,Hangar 1,WO-2107,\nN103,,{0},eddy-current,2.4,Hangar 1,WO-2107,aft "
        "fastener\n"
        "N105,,{1},eddy-current,3.1,Hangar 1,WO-1840,\nN107,,{2},eddy-current,ND,Hangar "
        "1,WO-1992,\n",
        days_ago(20), days_ago(400), days_ago(150));
    open("repairs.csv")
        .print(
            "tail,date,kind,inspector,work_order,remarks\nN105,{},repair,Hangar 1,WO-1841,"
            "hole oversized\n",
            days_ago(400));
    // N108 gets a new wing, and its old one goes to N102.
    open("parts.csv")
        .print(
            "tail,serial,date,prior_hours,work_order\nN102,W-0417,,,\nN108,W-0562,,,\n"
            "N108,W-1290,{0},0,WO-1903\nN102,W-0562,{0},,WO-1904\n",
            days_ago(260));
  }

 private:
  fmt::ostream open(const std::filesystem::path& name) const {
    return fmt::output_file((folder_ / name).string());
  }

  static std::string date(std::time_t time) {
    return fmt::format("{:%Y-%m-%d}", fmt::gmtime(time));
  }
  std::string days_ago(int days) const { return date(today_ - days * kDay); }
  double uniform() { return std::uniform_real_distribution()(random_); }
  double normal() { return std::normal_distribution()(random_); }

  std::vector<Sortie> fly(const Trainer& trainer) {
    std::vector<Sortie> sorties;
    for (int days = kLogbookDays; days > 0; --days) {
      if (uniform() < trainer.flying_share || days == 1) {
        const bool is_circuits = uniform() < trainer.circuit_share;
        const int tenths =
            (is_circuits ? 7 : 12) + static_cast<int>(uniform() * (is_circuits ? 4 : 6));
        sorties.push_back({today_ - days * kDay + kDay * 10 / 24, 6 * tenths,
                           is_circuits ? 3 + static_cast<int>(3 * uniform()) : 1, is_circuits});
      }
    }
    return sorties;
  }

  // In a Garmin G1000's form, with gusts, and a turn or a pull-up about every three minutes.
  void write_log(const Trainer& trainer, const Sortie& sortie) {
    constexpr double kField = 420;
    std::filesystem::create_directories(folder_ / "logs" / trainer.tail);
    auto log = open(
        fmt::format("logs/{}/log_{:%y%m%d_%H%M%S}.csv", trainer.tail, fmt::gmtime(sortie.start)));
    log.print(
        "#airframe_info, log_version=\"1.00\", airframe_name=\"Simulated trainer\",\n"
        "#yyy-mm-dd, hh:mm:ss, hh:mm, ft msl, kt, G\n"
        "Lcl Date, Lcl Time, UTCOfst, AltMSL, IAS, NormAc\n");
    std::time_t time = sortie.start;
    const auto add_row = [&](double height, double speed, double increment) {
      log.print("{:%Y-%m-%d, %H:%M:%S}, +00:00, {:.0f}, {:.0f}, {:.2f}\n", fmt::gmtime(time++),
                kField + height, speed, increment);
    };
    const auto roll = [&](int seconds, double from, double to) {
      for (int second = 0; second < seconds; ++second) {
        add_row(0, std::lerp(from, to, 1.0 * second / seconds), 0.015 * normal());
      }
    };
    roll(45, 8, 8);
    roll(14, 8, 50);
    for (int landing = 0; landing < sortie.landings; ++landing) {
      roll(landing > 0 ? 8 : 0, 45, 45);
      const int seconds = 60 * sortie.minutes / sortie.landings;
      const double strength = 0.04 * std::exp(0.3 * normal());
      double gust = 0;
      double peak = 0;
      for (int second = 0, start = 0, length = 1; second < seconds; ++second) {
        if (second > start + length && uniform() < 1.0 / 180) {
          peak = -0.25 * std::log(1 - uniform()) * (uniform() < 0.75 ? 1 : -0.35);
          start = second;
          length = 6 + static_cast<int>(24 * uniform());
        }
        gust = 0.4 * gust + strength * normal();
        const int edge = std::min(second, seconds - 1 - second);
        add_row(std::min(10 * edge, 1000), std::min(55 + 2 * edge, 100),
                gust + peak * std::sin(std::numbers::pi *
                                       std::min(1.0 * (second - start) / length, 1.0)));
      }
    }
    roll(14, 48, 8);
    roll(45, 8, 8);
  }

  std::filesystem::path folder_;
  std::mt19937_64 random_;
  std::time_t today_ = std::time(nullptr) / kDay * kDay;
};

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> words(argv, argv + argc);
    if (words.size() != 2 || words[1].starts_with('-')) {
      throw std::runtime_error("usage: fleettwin-example-trainers FOLDER");
    }
    if (std::filesystem::exists(words[1]) && !std::filesystem::is_empty(words[1])) {
      throw std::runtime_error(words[1] + " is not empty");
    }
    School(words[1]).write();
    fmt::print("Wrote the simulated records of {} used trainers to {}.\n", kTrainers.size(),
               words[1]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
