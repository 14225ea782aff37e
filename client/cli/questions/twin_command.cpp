#include <span>
#include "client/cli/command.h"
#include "client/cli/output/estimates.h"
#include "client/cli/output/quarantine.h"
#include "client/cli/questions/question_options.h"

namespace fleettwin::cli {
namespace {

// More would not fit across a screen.
constexpr int kMostCalibrations = 6;

std::vector<std::pair<std::string, v1::Distribution>> quantities_of(
    const v1::ControlPointTwin& point) {
  std::vector<std::pair<std::string, v1::Distribution>> quantities{
      {"crack_size", point.crack_size()}, {"own_crack_size", point.own_crack_size()}};
  for (const auto& parameter : point.parameters()) {
    quantities.emplace_back(parameter.name(), parameter.distribution());
  }
  return quantities;
}

Table quantity_table(const v1::ControlPointTwin& point) {
  std::vector<Table::Heading> headings{text_column("quantity"), "mean", "sd"};
  for (const auto& quantile : point.crack_size().quantiles()) {
    headings.emplace_back(percent(quantile.level()));
  }
  Table table(headings);
  for (const auto& [name, distribution] : quantities_of(point)) {
    std::vector<std::string> row{name, rounded(distribution.mean()),
                                 fmt::format("{:.3g}", distribution.sd())};
    for (const auto& quantile : distribution.quantiles()) {
      row.push_back(rounded(quantile.value()));
    }
    table.add(row);
  }
  return table;
}

// The cells that say when a record was made, and on which tail if that is another.
template <class Record>
std::vector<std::string> when_cells(const Record& record, const v1::Moment& at,
                                    const std::string& tail) {
  return {if_given(record.tail() != tail, record.tail()),
          if_given(record.has_after_flight(), record.after_flight()), hours_of(at), date_of(at)};
}

Table record_table(std::vector<Table::Heading> own) {
  own.insert(own.begin(), {text_column("on tail"), "after flight", "hours", text_column("date")});
  own.insert(own.end(), {text_column("by"), text_column("work order"), text_column("remarks")});
  return Table(std::move(own));
}

Table inspection_table(const v1::ControlPointTwin& point, const std::string& tail) {
  Table table = record_table({text_column("method"), "finding", "sd", "expected (90%)",
                              "chance of a find", text_column("use"), text_column("flags")});
  for (const auto& inspection : point.inspections()) {
    const auto& band = inspection.forecast();
    const v1::Inspection& record = inspection.record();
    std::vector<std::string> row = when_cells(record, inspection.at(), tail);
    row.insert(
        row.end(),
        {record.method(), finding_of(inspection),
         inspection.sd() > 0 ? rounded(inspection.sd()) : "",
         band.empty() ? ""
                      : rounded(band.begin()->value()) + " to " + rounded(band.rbegin()->value()),
         inspection.has_detection_probability()
             ? fmt::format("{:.3g}", inspection.detection_probability())
             : "",
         if_given(inspection.use() != v1::ControlPointTwin::Assessment::USED,
                  words_for(inspection.use())),
         names_of(inspection.flags()), record.inspector(), record.work_order(), record.remarks()});
    table.add(row);
  }
  return table;
}

Table work_table(const v1::ControlPointTwin& point, const std::string& tail) {
  Table table = record_table({text_column("work"), text_column("in quarantine")});
  for (const auto& work : point.work()) {
    const auto add = [&](const auto& record) {
      std::vector<std::string> row = when_cells(record, work.at(), tail);
      row.insert(row.end(), {describe_work(work), reasons_of(record.doubts()), record.inspector(),
                             record.work_order(), record.remarks()});
      table.add(row);
    };
    work.has_repair() ? add(work.repair()) : add(work.part_change());
  }
  return table;
}

void print_records(const v1::ControlPointTwin& point, const std::string& tail) {
  if (!point.inspections().empty()) {
    fmt::print("\nInspections\n{}", inspection_table(point, tail).aligned());
  }
  if (!point.work().empty()) {
    fmt::print("\nRepairs and parts\n{}", work_table(point, tail).aligned());
  }
}

// A row for each uncertain parameter, and a column for its posterior after each inspection.
Table calibration_table(const v1::ControlPointTwin& point) {
  std::vector<Table::Heading> headings{text_column("after flight")};
  for (const auto& inspection : point.inspections()) {
    headings.emplace_back(inspection.record().has_after_flight() || !inspection.at().has_hours()
                              ? std::to_string(inspection.after_flight())
                              : hours_of(inspection.at()) + " h");
  }
  Table table(headings);
  for (int i = 0; i < point.inspections(0).parameters_size(); ++i) {
    std::vector<std::string> row{point.inspections(0).parameters(i).name()};
    bool varies = false;
    for (const auto& inspection : point.inspections()) {
      const v1::Distribution& value = inspection.parameters(i).distribution();
      row.push_back(fmt::format("{:.4g} ± {:.2g}", value.mean(), value.sd()));
      varies = varies || value.sd() > 0;
    }
    if (varies) {
      table.add(row);
    }
  }
  return table;
}

void print_point(const v1::ControlPointTwin& point, const std::string& tail) {
  fmt::print("\n{}\n", title_of(point.control_point(), point.damage()));
  if (!point.error().empty()) {
    fmt::print("No answer: {}.\n", point.error());
    print_records(point, tail);
    return;
  }
  fmt::print("{}", quantity_table(point).aligned());
  if (point.has_rho()) {
    fmt::print("Correlation between tails: {:.2f} in parameters, {:.2f} in discrepancy.\n",
               point.rho(), point.discrepancy_rho());
  }
  if (point.missing_flights() > 0) {
    fmt::print("No loads for {}.\n", count_of(point.missing_flights(), "flight"));
  }
  print_records(point, tail);
  if (!point.inspections().empty() && point.inspections_size() <= kMostCalibrations) {
    fmt::print("\nParameters on the tail's own evidence\n{}", calibration_table(point).aligned());
  }
  for (const v1::Sensed& sensed : point.sensors()) {
    fmt::print("Last read after flight {}: {}.\n", sensed.after_flight(), describe(sensed));
  }
  for (const v1::Event& event : point.events()) {
    fmt::print("Event: {}.\n", describe(event));
  }
  if (!point.load_model().empty()) {
    Table figures({text_column("figure"), "value"});
    for (const v1::NamedValue& figure : point.load_model()) {
      figures.add({figure.name(), rounded(figure.value())});
    }
    fmt::print("\nLoad model\n{}", figures.aligned());
  }
  fmt::print("\nHistory\n{}", band_table(point.history()).aligned());
}

struct ShowTwin : Options {
  const std::string& tail = tail_option();
  QuantileOption quantiles{*this};
  Question question{*this};

  void run(const ConnectionOptions& connection) const {
    v1::GetTwinRequest request;
    request.set_name(tail_name(question.fleet, tail));
    *request.mutable_quantiles() = quantiles.levels();
    question.fill(request);
    const v1::Twin twin = connection.client().get_twin(request);

    if (question.format == Format::kTable) {
      fmt::print("Tail {} after flight {}{}, from facts 1 to {}.\n", quote(twin.tail()),
                 twin.now().flights(),
                 twin.now().has_hours() ? fmt::format(" and {} hours", hours_of(twin.now())) : "",
                 twin.sequence());
      for (const v1::ControlPointTwin& point : twin.control_points()) {
        print_point(point, twin.tail());
      }
      fmt::print("{}{}", explain({twin.flags().begin(), twin.flags().end()}),
                 note_new_tails(std::span(&twin, 1)));
      return;
    }
    Table table({text_column("tail"), text_column("control_point"), "flights_flown",
                 text_column("quantity"), "quantile", "value", text_column("flags")});
    for (const v1::ControlPointTwin& point : twin.control_points()) {
      for (const auto& [name, distribution] : quantities_of(point)) {
        for (const auto& quantile : distribution.quantiles()) {
          table.add({twin.tail(), point.control_point(), std::to_string(twin.flights_flown()), name,
                     fmt::format("{}", quantile.level()), fmt::format("{:.8g}", quantile.value()),
                     names_of(point.flags())});
        }
      }
    }
    print(question.format, table, twin);
  }
};

}  // namespace

void add_twin_command(CommandGroup root) {
  root.add<ShowTwin>("twin", "A tail's crack sizes, parameters and history",
                     {"twin A1 --fleet demo"});
}

}  // namespace fleettwin::cli
