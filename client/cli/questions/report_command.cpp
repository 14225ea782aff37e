#include <fmt/core.h>

#include "client/cli/commands.h"
#include "client/cli/output/table.h"
#include "client/cli/output/wording.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

struct WriteReport : Options {
  const Words& tails = optional<Words>("TAIL", "Only these tails");
  const std::string& fleet = fleet_option();
  const Path& output = optional<Path>("--output", "The HTML file to write (standard output)");
  const std::string& as_of =
      optional("--as-of", "Report what was known at a time, or after the fact of a number");
  const std::optional<double>& limit = optional<std::optional<double>>(
      "--limit", "On a tail's single-flight probability of failure (1e-7)");
  PlanningOptions planning{*this};

  void run(const ConnectionOptions& connection) const {
    v1::GetReportRequest request;
    request.set_name(fleet_name(fleet));
    request.mutable_tails()->Assign(tails.begin(), tails.end());
    *request.mutable_options()->mutable_as_of() = parse_as_of(as_of);
    if (limit) {
      request.mutable_options()->set_limit(*limit);
    }
    planning.fill(*request.mutable_options()->mutable_planning());
    const v1::Report report = connection.client().get_report(request);
    if (report.pages() == 0) {
      throw std::runtime_error(fmt::format("fleet {} has no such tail in service", quote(fleet)));
    }
    if (output.empty()) {
      fmt::print("{}", report.html());
      return;
    }
    write_file(output, report.html());
    fmt::print("Wrote {} to {}. Open it in a browser, and print it to sign.\n",
               count_of(report.pages(), "page"), output.string());
  }
};

}  // namespace

void add_report_command(CommandGroup root) {
  root.add<WriteReport>("report", "A page for each tail, to print and sign",
                        {"report --fleet demo --output report.html"});
}

}  // namespace fleettwin::cli
