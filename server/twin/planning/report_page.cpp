#include "server/twin/planning/report_page.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include "proto/wording.h"

namespace fleettwin {
namespace {

// What fits on a page of A4 or Letter, at two lines each.
constexpr int kRowsOfPage = 16;
constexpr int kMostPointRows = 10;

constexpr std::string_view kReportStyle = R"(
@page { margin: 14mm; }
article { box-sizing: border-box; max-width: 190mm; margin: 0 auto 24px; padding: 8mm; background: #fff;
  color: #182230; font: 9pt/1.35 system-ui, "Liberation Sans", sans-serif; overflow-wrap: anywhere; }
article h1 { margin: 0; font-size: 17pt; }
article h2 { margin: 11px 0 3px; font-size: 10.5pt; }
article p { margin: 3px 0; }
article ul { margin: 3px 0; padding-left: 16px; }
article table { width: 100%; border-collapse: collapse; }
article th, article td { padding: 2px 10px 2px 0; border-bottom: 1px solid #d0d5dd; text-align: left;
  vertical-align: top; overflow-wrap: break-word; }
article .points td:nth-child(n+3), article .records td:nth-child(-n+2) { white-space: nowrap; }
article .points td:nth-child(2), article .records td:nth-child(n+5) { min-width: 5em; }
article th, article .note { color: #56627a; font-size: 8pt; }
article .due { padding: 6px 10px; border: 2px solid #182230; font-size: 10.5pt; }
article .due.urgent { border-color: #b3261e; color: #b3261e; }
article .signatures { display: flex; gap: 16px; margin: 44px 0 10px; }
article .signatures span { flex: 1; border-top: 1px solid #182230; font-size: 8pt; }
@media print { article { margin: 0; padding: 0; max-width: none; }
  article + article { break-before: page; } }
)";

std::string as_html(std::string_view text) {
  return absl::StrReplaceAll(std::string(text),
                             {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}});
}

std::string element(std::string_view tag, std::string_view text, std::string_view kind = "") {
  return fmt::format("<{0}{1}>{2}</{0}>", tag,
                     kind.empty() ? "" : fmt::format(" class=\"{}\"", kind), as_html(text));
}

using Cells = std::vector<std::string>;

std::string table_html(std::string_view kind, const Cells& headings,
                       const std::vector<Cells>& rows) {
  const auto row_html = [](const Cells& cells, std::string_view tag) {
    std::string html = "<tr>";
    for (const std::string& cell : cells) {
      html += element(tag, cell);
    }
    return html + "</tr>\n";
  };
  std::string html = fmt::format("<table class=\"{}\">\n", kind) + row_html(headings, "th");
  for (const Cells& row : rows) {
    html += row_html(row, "td");
  }
  return html + "</table>\n";
}

std::string figure_or_unknown(bool is_known, double value, int decimals) {
  return is_known ? fmt::format("{:.{}f}", value, decimals) : "unknown";
}

std::string life_words(const v1::ControlPointLife& life, int level) {
  if (life.quantiles().empty()) {
    return "unknown";
  }
  const v1::LifeQuantile& quantile = life.quantiles(level);
  return fmt::format(
      "{}{:.0f} flights{}", quantile.censored() ? "over " : "", std::floor(quantile.flights()),
      quantile.has_hours() ? fmt::format(", {:.0f} h", std::floor(quantile.hours())) : "");
}

std::string due_html(const v1::InspectionPlan::Due& due, const ReportBasis& basis) {
  if (!due.has_next_flight()) {
    return element("p",
                   fmt::format("What is due is unknown{}{}. This is not a clearance.",
                               due.error().empty() ? "" : ": ", due.error()),
                   "due urgent");
  }
  const bool is_now = due.has_due() && due.last_safe_flight() == due.flights_flown();
  std::string text = "No inspection is due in the next 100000 flights.";
  if (due.has_due()) {
    text = fmt::format("Inspect {} {}. Set by: {}.", due.control_point(),
                       is_now ? "before the next flight"
                              : fmt::format("by {}, whichever comes first", describe(due.due())),
                       words_for(due.reason()));
  }
  if (due.has_if_nothing_found()) {
    text +=
        fmt::format(" If nothing is found anywhere, it is {}.", describe(due.if_nothing_found()));
  }
  if (!due.remedies().empty()) {
    text += " " + describe(due.remedies(), basis.length_unit);
  }
  std::string alarms = note_overdue(due, basis.written_at);
  if (!due.open_cracks().empty()) {
    alarms = fmt::format("OPEN CRACK at {}. {}", fmt::join(due.open_cracks(), " and "), alarms);
  }
  return element("p", fmt::format("{}{}{}", alarms, alarms.empty() ? "" : " ", text),
                 is_now || !alarms.empty() ? "due urgent" : "due") +
         element(
             "p",
             fmt::format(
                 "The probability of failure on the next flight is {}{:.1e}. The limit is {:g}.",
                 due.next_flight().upper_bound() ? "below " : "", due.next_flight().value(),
                 basis.limit));
}

// Those with the least life first, if not all fit.
std::string points_html(const TailReport& tail, const ReportBasis& basis) {
  std::vector<std::pair<double, Cells>> ranked;
  for (int i = 0; i < tail.usage.control_points_size(); ++i) {
    const v1::ControlPointUsage& usage = tail.usage.control_points(i);
    const v1::ControlPointLife& life = tail.life.control_points(i);
    ranked.emplace_back(
        life.quantiles().empty() ? -1 : life.quantiles(0).flights(),
        Cells{usage.control_point(), usage.serial(),
              figure_or_unknown(usage.has_hours(), usage.hours(), 1),
              figure_or_unknown(usage.has_equivalent_hours(), usage.equivalent_hours(), 0),
              figure_or_unknown(usage.has_severity(), usage.severity(), 2),
              fmt::format("{:.0f}%", 100 * usage.estimated_share()), life_words(life, 0),
              life_words(life, 1)});
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
  std::vector<Cells> rows;
  for (std::size_t i = 0; i < std::min<std::size_t>(ranked.size(), kMostPointRows); ++i) {
    rows.push_back(ranked[i].second);
  }
  return table_html("points",
                    {"Control point", "Serial", "Hours", "Equivalent hours", "Severity",
                     "Estimated", "Life left (95% sure)", "Median life left"},
                    rows) +
         element("p",
                 fmt::format(
                     "{}Equivalent hours are the hours of {} that do the same damage. Estimated is "
                     "the share of the damage that no recorder saw.",
                     rows.size() < ranked.size()
                         ? fmt::format("{} more control points have longer lives. ",
                                       ranked.size() - rows.size())
                         : "",
                     basis.has_defined_baseline ? "the definition's baseline"
                                                : "the fleet's mean usage"),
                 "note");
}

struct RecordRow {
  v1::Moment at;
  bool is_own = true;
  Cells cells;
};

// Long ones would push the signatures off the page.
std::string brief_remarks(const std::string& remarks) {
  constexpr std::size_t kMostBytes = 40;
  if (remarks.size() <= kMostBytes) {
    return remarks.empty() ? "" : " (" + remarks + ")";
  }
  const std::size_t space = remarks.rfind(' ', kMostBytes);
  return " (" + remarks.substr(0, space == std::string::npos ? 0 : space) + "…)";
}

template <class Record>
RecordRow row_of(const Record& record, const v1::Moment& at, const std::string& tail,
                 const std::string& point, const std::string& what, const std::string& use) {
  const bool is_own = record.tail() == tail;
  return {at,
          is_own,
          {date_of(at), hours_of(at), point + (is_own ? "" : ", on " + record.tail()),
           what + brief_remarks(record.remarks()), record.inspector(), record.work_order(), use}};
}

std::vector<RecordRow> record_rows(const TailReport& tail) {
  const std::string& id = tail.due.tail();
  std::vector<RecordRow> rows;
  for (const v1::ControlPointTwin& point : tail.records) {
    for (const auto& assessed : point.inspections()) {
      const v1::Inspection& found = assessed.record();
      rows.push_back(row_of(found, assessed.at(), id, point.control_point(),
                            (found.method().empty() ? "Inspection" : found.method()) + ": " +
                                describe_finding(found, point.damage().unit()),
                            words_for(assessed.use())));
    }
    for (const auto& work : point.work()) {
      const auto add = [&](const auto& record) {
        rows.push_back(row_of(record, work.at(), id, point.control_point(), describe_work(work),
                              record.doubts().empty() ? "" : "in quarantine"));
      };
      work.has_repair() ? add(work.repair()) : add(work.part_change());
    }
  }
  std::ranges::stable_sort(rows, {}, [](const RecordRow& row) {
    return std::tuple(row.is_own, row.at.flights(), row.at.date().seconds());
  });
  std::ranges::reverse(rows);
  return rows;
}

std::string records_html(const TailReport& tail, int room) {
  const std::vector<RecordRow> all = record_rows(tail);
  if (all.empty()) {
    return element("p", "None is on record.");
  }
  std::vector<Cells> rows;
  for (int i = 0; i < std::min<int>(static_cast<int>(all.size()), std::max(room, 3)); ++i) {
    rows.push_back(all[i].cells);
  }
  return table_html("records",
                    {"Date", "Hours", "Control point", "Work", "By", "Work order", "Status"},
                    rows) +
         (rows.size() < all.size()
              ? element("p",
                        fmt::format("{} earlier records are not shown.", all.size() - rows.size()),
                        "note")
              : "");
}

std::string cautions_html(const v1::InspectionPlan::Due& due) {
  std::string items =
      due.taken_as_new() ? element("li", "No prior service is stated, so it is taken as new.") : "";
  for (const int flag : due.flags()) {
    std::string meaning(meaning_of(flag));
    meaning.resize(std::min(meaning.size(), meaning.find('`') == std::string::npos
                                                ? meaning.size()
                                                : meaning.rfind(';')));
    meaning[0] = absl::ascii_toupper(meaning[0]);
    items += element("li", meaning + ".");
  }
  return items.empty() ? "" : element("h2", "Cautions") + "<ul>" + items + "</ul>\n";
}

std::string page_html(const TailReport& tail, const ReportBasis& basis) {
  const v1::Moment& now = tail.due.now();
  const int room = kRowsOfPage - std::min(tail.usage.control_points_size(), kMostPointRows) -
                   tail.due.flags_size();
  return "<article>\n" + element("h1", "Structural status of " + tail.due.tail()) +
         element("p", fmt::format("Fleet {}. Airframe hours: {}. Flights: {}. Last flown: {}.",
                                  basis.fleet, now.has_hours() ? hours_of(now) : "unknown",
                                  now.flights(), now.has_date() ? date_of(now) : "unknown")) +
         element("h2", "What is due") + due_html(tail.due, basis) + cautions_html(tail.due) +
         element("h2", "Usage and life") + points_html(tail, basis) +
         element("h2", "Inspections, repairs and parts") + records_html(tail, room) +
         "<div class=\"signatures\">" + element("span", "Name and licence number") +
         element("span", "Signature") + element("span", "Date") + "</div>\n" +
         element(
             "p",
             fmt::format("Written on {} by fleettwin {}, from the fleet's first {} records. "
                         "Definition: {}. "
                         "These are estimates, and they replace no approved inspection programme.",
                         date_text(basis.written_at), FLEETTWIN_VERSION, basis.sequence,
                         basis.definition),
             "note") +
         "\n</article>\n";
}

}  // namespace

std::string report_html(const ReportBasis& basis, const std::vector<TailReport>& tails) {
  std::string html = fmt::format(
      "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, "
      "initial-scale=1\">\n{}\n<style>{}</style>\n",
      element("title", "Structural status of " +
                           (tails.size() == 1 ? tails.front().due.tail() : basis.fleet)),
      kReportStyle);
  for (const TailReport& tail : tails) {
    html += page_html(tail, basis);
  }
  return html + "</html>\n";
}

}  // namespace fleettwin
