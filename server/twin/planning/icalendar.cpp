#include "server/twin/planning/icalendar.h"

#include <absl/strings/str_replace.h>
#include <fmt/core.h>
#include <google/protobuf/util/time_util.h>

#include <algorithm>

#include "models/inference/digest.h"
#include "proto/wording.h"
#include "server/twin/planning/calendar.h"

namespace fleettwin {
namespace {

std::string escaped_text(const std::string& text) {
  return absl::StrReplaceAll(text, {{"\\", "\\\\"}, {";", "\\;"}, {",", "\\,"}, {"\n", "\\n"}});
}

std::string compact(const std::string& time) {
  return absl::StrReplaceAll(time, {{"-", ""}, {":", ""}});
}

class CalendarFile {
 public:
  CalendarFile(const FleetState& fleet, std::int64_t stay)
      : fleet_(fleet.record.name()), stay_(stay) {
    using google::protobuf::util::TimeUtil;
    std::int64_t revised = 0;
    for (const auto& [tail, twin] : fleet.tails) {
      revised = std::max(revised, twin->loads.recorded_at / 1'000'000);
    }
    stamp_ = compact(TimeUtil::ToString(TimeUtil::SecondsToTimestamp(revised)));
    sequence_ = std::min<Sequence>(fleet.record.sequence, INT32_MAX);
    add_line("BEGIN:VCALENDAR");
    add_line("VERSION:2.0");
    add_line("PRODID:-//fleettwin//fleettwin " FLEETTWIN_VERSION "//EN");
    add_line("X-WR-CALNAME:" + escaped_text("Inspections of " + fleet_));
  }

  bool has(const std::string& tail) const { return events_.contains(tail); }

  void add_event(const std::string& tail, std::int64_t day, const std::string& summary,
                 const std::string& description) {
    add_line("BEGIN:VEVENT");
    add_line(fmt::format("UID:{:016x}-{}@fleettwin", digest_of(tail, digest_of(fleet_)),
                         ++events_[tail]));
    add_line("DTSTAMP:" + stamp_);
    add_line(fmt::format("SEQUENCE:{}", sequence_));
    add_line("DTSTART;VALUE=DATE:" + compact(date_text(day)));
    add_line(fmt::format("DURATION:P{}D", stay_ / kOneDay));
    add_line("SUMMARY:" + escaped_text(tail + ": " + summary));
    add_line("DESCRIPTION:" + escaped_text(description));
    add_line("END:VEVENT");
  }

  std::string finish() {
    add_line("END:VCALENDAR");
    return std::move(text_);
  }

 private:
  // A line has at most 75 bytes, and is not folded within a character.
  void add_line(std::string_view line) {
    for (std::size_t most = 75; line.size() > most; most = 74) {
      while ((static_cast<unsigned char>(line[most]) & 0xC0U) == 0x80) {
        --most;
      }
      text_.append(line.substr(0, most)).append("\r\n ");
      line.remove_prefix(most);
    }
    text_.append(line).append("\r\n");
  }

  std::string fleet_;
  std::int64_t stay_;
  std::string stamp_;
  Sequence sequence_ = 0;
  std::map<std::string, int> events_;
  std::string text_;
};

std::string due_words(const v1::Moment& due, v1::InspectionPlan::Reason reason) {
  return fmt::format("Due by {}, whichever comes first. Set by: {}.", describe(due),
                     words_for(reason));
}

}  // namespace

std::string write_icalendar(const FleetState& fleet, const v1::InspectionPlan& plan,
                            const v1::Schedule& schedule) {
  CalendarFile file(fleet, Hangar(plan.planning().hangar()).stay());
  const std::string unit = length_unit(fleet.record.model->definition);
  std::string work;
  for (const ControlPoint& point : fleet.record.model->control_points) {
    work += fmt::format("{}{}{}{}", work.empty() ? "Control points: " : ", ", point.name,
                        point.inspection_method.empty() ? "" : " by ", point.inspection_method);
  }
  for (const v1::Schedule::Visit& visit : schedule.visits()) {
    std::string description = due_words(visit.due(), visit.reason()) + "\n" + work;
    if (visit.due().date().seconds() < visit.at().date().seconds()) {
      description += "\nIt must not fly until this is done.";
    }
    if (visit.cannot_clear()) {
      description += "\nThis alone cannot clear it. " + describe(visit.remedies(), unit);
    }
    file.add_event(
        visit.tail(), visit.at().date().seconds(),
        std::string(visit.repairs_open_crack() ? "repair the open crack" : "inspection") +
            (visit.check().empty() ? "" : " with " + visit.check()),
        description);
  }
  for (const v1::InspectionPlan::Due& due : plan.tails()) {
    if (!file.has(due.tail()) && due.due().has_date()) {
      file.add_event(due.tail(), due.due().date().seconds(), "inspection due",
                     due_words(due.due(), due.reason()));
    }
  }
  for (const std::string& tail : schedule.unscheduled_tails()) {
    file.add_event(tail, schedule.start_date().seconds(), "due date unknown",
                   "Its records give no answer or no dates. See the plan.");
  }
  return file.finish();
}

}  // namespace fleettwin
