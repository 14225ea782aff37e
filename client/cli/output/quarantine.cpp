#include "client/cli/output/quarantine.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "client/cli/output/wording.h"
#include "proto/suggestion.h"

namespace fleettwin::cli {
namespace {

constexpr int kMostLinesOfAKind = 20;

// Such as "3, 16-60".
std::string runs_of(const std::set<std::uint32_t>& numbers) {
  constexpr std::size_t kMostRuns = 12;
  std::vector<std::string> runs;
  for (auto first = numbers.begin(); first != numbers.end();) {
    auto last = first;
    for (; std::next(last) != numbers.end() && *std::next(last) == *last + 1; ++last) {
    }
    runs.push_back(last == first ? std::to_string(*first) : fmt::format("{}-{}", *first, *last));
    first = std::next(last);
  }
  const bool is_cut = runs.size() > kMostRuns;
  runs.resize(std::min(runs.size(), kMostRuns));
  return fmt::format("{}{}", fmt::join(runs, ", "), is_cut ? " and more" : "");
}

// A name as one word of a command.
std::string shell_word(const std::string& name) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_' || letter == '.';
  };
  return std::ranges::all_of(name, is_plain) ? name : "FLEET";
}

}  // namespace

std::string reasons_of(const google::protobuf::RepeatedPtrField<v1::Doubt>& doubts,
                       const std::string& channel) {
  std::vector<std::string> reasons;
  for (const v1::Doubt& doubt : doubts) {
    const bool is_elsewhere =
        !channel.empty() && !doubt.channel().empty() && doubt.channel() != channel;
    reasons.push_back(fmt::format("{}{}: {}", lower_case(v1::Doubt::Kind_Name(doubt.kind())),
                                  is_elsewhere ? " on " + doubt.channel() : "", doubt.reason()));
  }
  return fmt::format("{}", fmt::join(reasons, "; "));
}

void warn_of_quarantine(const QuarantinedRecords& records, const std::string& fleet,
                        bool is_dry_run, const std::string& noun) {
  struct Group {
    const v1::QuarantinedRecord* first = nullptr;
    std::set<std::uint32_t> flights;
  };
  std::map<std::tuple<std::string, std::string, std::vector<int>>, Group> groups;
  for (const v1::QuarantinedRecord& record : records) {
    std::vector<int> kinds;
    for (const v1::Doubt& doubt : record.doubts()) {
      kinds.push_back(doubt.kind());
    }
    Group& group =
        groups.try_emplace({record.tail(), record.control_point(), kinds}, Group{&record})
            .first->second;
    group.flights.insert(record.flight());
  }
  if (groups.empty()) {
    return;
  }
  const bool are_flights = records[0].control_point().empty();
  fmt::print(stderr, "warning: {} {} in quarantine:\n",
             count_of(records.size(), are_flights ? "flight" : noun),
             is_dry_run ? "would be" : (records.size() == 1 ? "is" : "are"));
  int lines = 0;
  for (const auto& [key, group] : groups) {
    if (++lines > kMostLinesOfAKind) {
      fmt::print(stderr, "  and more\n");
      break;
    }
    fmt::print(stderr, "  tail {}, {}flight{} {}: {}\n", quote(group.first->tail()),
               are_flights ? "" : "after ", group.flights.size() > 1 ? "s" : "",
               runs_of(group.flights), reasons_of(group.first->doubts()));
  }
  if (!is_dry_run) {
    fmt::print(stderr,
               "None can lengthen a life. See `fleettwin {} list --fleet {}`, and then {}.\n",
               are_flights ? "flight" : noun.substr(0, noun.find(' ')), shell_word(fleet),
               are_flights ? "`flight release`, `flight void` or an import with --correct"
                           : (noun == "inspection" ? "`inspection release`, `correct` or `withdraw`"
                                                   : "withdraw it, or import what it lacks"));
  }
}

void print_plausibility(const v1::Plausibility& plausibility, bool with_lives) {
  for (int i = 0; with_lives && i < std::min(plausibility.lives_size(), kMostLinesOfAKind); ++i) {
    const auto& implied = plausibility.lives(i);
    const double life = implied.life();
    const double step = std::pow(10, std::floor(std::log10(std::max(life, 1e-9))) - 1);
    fmt::print("Implied life at {}, from new: {} {}.\n", quote(implied.control_point()),
               implied.has_life() ? fmt::format("about {:.9g}", std::round(life / step) * step)
                                  : "any number of",
               implied.unit());
  }
  static_cast<void>(std::fflush(stdout));
  for (const std::string& warning : plausibility.warnings()) {
    fmt::print(stderr, "warning: {}\n", warning);
  }
}

}  // namespace fleettwin::cli
