#include "client/importers/table/heading.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>

#include <map>
#include <set>

#include "client/importers/table/formats/records.h"
#include "client/importers/table/values/units.h"

namespace fleettwin {
namespace {

// Only names that can mean nothing else. "Crack length" may be twice the size, so it is not here.
bool is_name_of(const std::string& folded, std::string_view column) {
  static const std::map<std::string, std::set<std::string>, std::less<>> other_names{
      {"tail",
       {"tailno", "tailnumber", "tailid", "tailnum", "tailnr", "aircrafttail", "aircrafttailno",
        "aircrafttailnumber", "actail"}},
      {"flight", {"flightno", "flightnumber"}},
      {"after_flight", {"afterflightno"}},
      {"sd", {"stddev", "stdev", "standarddeviation"}},
      {"hours", {"flighthours"}},
      {"date", {"flightdate", "inspectiondate", "repairdate"}},
      {"airframe_hours", {"airframetime", "totaltime", "aftt", "ttaf", "tsn", "ttsn"}},
      {"work_order", {"workorderno", "workordernumber", "wo"}},
      {"inspector", {"inspectedby"}},
      {"remarks", {"remark", "notes", "comments"}},
      {"serial", {"serialno", "serialnumber", "sn"}},
      {"missions", {"mission", "missionmix"}},
      {"landings", {"ldgs"}},
      {"on_ground", {"weightonwheels", "wow"}},
      {"method", {"inspectionmethod"}},
      {"unit", {"units", "uom", "sizeunit", "sizeunits", "stressunit", "stressunits"}}};
  const auto others = other_names.find(column);
  // Most differ in their first letter, and a search for the header asks very often.
  const bool may_match = !folded.empty() && !column.empty() &&
                         (!absl::ascii_isalnum(column.front()) ||
                          absl::ascii_tolower(column.front()) == folded.front());
  return (may_match && folded == folded_name(column)) ||
         (others != other_names.end() && others->second.contains(folded));
}

}  // namespace

std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words(1);
  while (!text.empty()) {
    const auto byte = static_cast<unsigned char>(text.front());
    const bool is_wide_space = text.starts_with("\u00A0");
    if (!is_wide_space && (byte > 0x7F || absl::ascii_isalnum(byte))) {
      words.back() += absl::ascii_tolower(byte);
    } else {
      words.emplace_back();
    }
    text.remove_prefix(is_wide_space ? 2 : 1);
  }
  std::erase(words, "");
  return words;
}

std::string folded_name(std::string_view text) {
  return absl::StrJoin(words_in(text), "");
}

Heading::Heading(std::string cell) : text(std::move(cell)) {
  int depth = 0;
  for (const char letter : text) {
    const bool opens = letter == '(' || letter == '[';
    const bool closes = depth > 0 && (letter == ')' || letter == ']');
    depth -= closes ? 1 : 0;
    if (depth > 0) {
      unit += letter;
    } else if (opens) {
      unit.clear();
    } else if (!closes) {
      name += letter;
    }
    depth += opens ? 1 : 0;
  }
  name = std::string(trimmed(name));
  unit = std::string(trimmed(unit));

  std::vector<std::string> words = words_in(name);
  folded_ = absl::StrJoin(words, "");
  if (words.size() > 1 && unit.empty() && is_unit(words.back())) {
    last_word_ = words.back();
    words.pop_back();
    if (words.back() == "in") {
      words.pop_back();
    }
    folded_start_ = absl::StrJoin(words, "");
  }
}

bool Heading::is(std::string_view column) const {
  return text == column || is_name_of(folded_, column);
}

int Heading::fallback_rank(std::string_view column) const {
  // Beside a registration, "Aircraft" is likely the type.
  static const std::map<std::string, int, std::less<>> of_tails{{"registration", 1},
                                                                {"registrationno", 1},
                                                                {"registrationnumber", 1},
                                                                {"reg", 1},
                                                                {"regn", 1},
                                                                {"regno", 1},
                                                                {"rego", 1},
                                                                {"aircraftregistration", 1},
                                                                {"aircraftreg", 1},
                                                                {"acreg", 1},
                                                                {"acregistration", 1},
                                                                {"nnumber", 1},
                                                                {"aircraftid", 2},
                                                                {"aircraftno", 2},
                                                                {"aircraftnumber", 2},
                                                                {"acid", 2},
                                                                {"acno", 2},
                                                                {"acnumber", 2},
                                                                {"aircraft", 3},
                                                                {"ac", 3},
                                                                {"acft", 3},
                                                                {"airframe", 4},
                                                                {"airplane", 4},
                                                                {"aeroplane", 4}};
  const auto found = column == "tail" ? of_tails.find(folded_) : of_tails.end();
  return found == of_tails.end() ? 0 : found->second;
}

std::optional<std::string> Heading::unit_after(std::string_view column) const {
  return is_name_of(folded_start_, column) ? std::optional(last_word_) : std::nullopt;
}

}  // namespace fleettwin
