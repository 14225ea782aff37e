#include "client/cli/option_sets.h"

namespace fleettwin {
namespace {

constexpr const char* kFileHeading = "How to read a file, where it does not say";

void reader_options(Options& options) {
  options.with(fleet_option)
      .with(format_option)
      .flag("--allow-stale", &Arguments::allow_stale,
            "Do not wait for the twins to take in the latest facts")
      .optional("--as-of", &Arguments::as_of,
                "Answer from what was known at a time, or after the fact of a number");
}

void spectrum_options(Options& options) {
  options
      .optional("--spectrum", &Arguments::spectrum,
                "A loads file of future flights, in place of the tail's usage")
      .optional("--mix", &Arguments::mix,
                "How often each of those is flown, in the file's order (equally)")
      .with(table_options);
}

}  // namespace

void fleet_option(Options& options) {
  options.required("--fleet", &Arguments::fleet, "The fleet's name");
}

void tail_option(Options& options) {
  options.required("TAIL", &Arguments::tail, "The tail's name");
}

void format_option(Options& options) {
  options.choice("--format", &Arguments::format,
                 {{"table", Format::kTable}, {"csv", Format::kCsv}, {"json", Format::kJson}},
                 "table for people, csv or json for scripts");
}

void dry_run_option(Options& options) {
  options.flag("--dry-run", &Arguments::dry_run, "Check everything, but change nothing");
}

void text_options(Options& options) {
  options.under(kFileHeading)
      .optional("--encoding", &Arguments::encoding, "Such as ISO-8859-2 or Shift_JIS")
      .choice("--delimiter", &Arguments::delimiter,
              {{"auto", 0}, {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"bar", '|'}},
              "What parts the columns")
      .choice("--decimal", &Arguments::decimal,
              {{"auto", DecimalMark::kUnknown},
               {"point", DecimalMark::kPoint},
               {"comma", DecimalMark::kComma}},
              "The decimal mark: with point, 1,234 is over a thousand");
}

void table_options(Options& options) {
  options.with(text_options)
      .under(kFileHeading)
      .choice("--dates", &Arguments::dates,
              {{"auto", DateOrder::kUnknown},
               {"dmy", DateOrder::kDayFirst},
               {"mdy", DateOrder::kMonthFirst},
               {"ymd", DateOrder::kYearFirst}},
              "The order of a date such as 03/04/2026")
      .optional("--sheet", &Arguments::sheet, "The sheet of an .xlsx workbook")
      .repeated("--column", &Arguments::columns, "NAME=HEADING", "A column's heading in this file")
      .repeated("--unit", &Arguments::units, "NAME=UNIT",
                "A column's unit, or none to take its numbers as they are");
}

void import_options(Options& options) {
  options.with(fleet_option)
      .with(dry_run_option)
      .flag("--correct", &Arguments::correct, "Replace stored facts that differ")
      .with(table_options);
}

void work_options(Options& options) {
  options.with(tail_option)
      .with(fleet_option)
      .required("--after-flight", &Arguments::after_flight, "The last flight before it")
      .optional("--control-point", &Arguments::control_point, "Needed if the fleet has several");
}

void finding_options(Options& options) {
  options.with(work_options)
      .optional("--crack-size", &Arguments::crack_size, "In the fleet's unit of length")
      .optional("--sd", &Arguments::sd,
                "Standard deviation of the measurement, unless its method has one")
      .choice("--finding", &Arguments::unsized,
              {{"sized", v1::UNSIZED_FINDING_UNSPECIFIED},
               {"nothing", v1::NOTHING_FOUND},
               {"found", v1::CRACK_FOUND}},
              "A measured crack, no crack, or a crack that was not measured")
      .optional("--method", &Arguments::method, "The inspection method, if the fleet has several");
}

void list_options(Options& options) {
  options.optional("TAIL", &Arguments::tail, "Only this tail's")
      .with(fleet_option)
      .with(format_option)
      .flag("--show-withdrawn", &Arguments::show_withdrawn, "List withdrawn ones too");
}

void answer_options(Options& options) {
  options.optional("--quantiles", &Arguments::quantiles, "Levels between 0 and 1 (0.05,0.5,0.95)")
      .with(reader_options);
}

void future_options(Options& options) {
  options.with(answer_options)
      .with(spectrum_options)
      .optional("--horizon", &Arguments::horizon, "Censor lives beyond this many flights (100000)")
      .flag("--by-expectation", &Arguments::by_expectation,
            "Leave out future noise: quicker, but the bands are too narrow");
}

void risk_options(Options& options) {
  options.with(reader_options)
      .with(spectrum_options)
      .optional("--limit", &Arguments::limit,
                "On a tail's single-flight probability of failure (1e-7)")
      .optional("--horizon", &Arguments::horizon,
                "Flights to look ahead (to the last flight named, or the median tail's 5% life)")
      .optional("--control-point", &Arguments::control_point, "Only this control point")
      .optional("--method", &Arguments::method,
                "The method of planned inspections, if the fleet has several")
      .choice("--estimator", &Arguments::estimator,
              {{"importance", v1::RiskOptions::IMPORTANCE},
               {"subset", v1::RiskOptions::SUBSET},
               {"monte-carlo", v1::RiskOptions::MONTE_CARLO}},
              "How small probabilities are sampled")
      .optional("--error", &Arguments::relative_error,
                "The relative sampling error to aim for (0.05)");
}

void sensitivity_options(Options& options) {
  options.optional("TAIL", &Arguments::tail, "Under this tail's usage, not the fleet's")
      .with(fleet_option)
      .with(format_option)
      .with(spectrum_options)
      .optional("--control-point", &Arguments::control_point, "Needed if the fleet has several")
      .optional("--after-flights", &Arguments::after_flight,
                "Of the damage after so many flights, not of the life")
      .optional("--samples", &Arguments::samples, "More narrow the intervals (16384; wings 1024)");
}

void backtest_options(Options& options) {
  options.with(fleet_option)
      .with(format_option)
      .choices("--methods", &Arguments::methods, {"none", "fleet", "pairwise"},
               "The coupling methods to compare (all)")
      .choice("--order", &Arguments::order,
              {{"auto", v1::BacktestFleetRequest::ORDER_UNSPECIFIED},
               {"flight", v1::BacktestFleetRequest::FLIGHT},
               {"date", v1::BacktestFleetRequest::DATE},
               {"journal", v1::BacktestFleetRequest::JOURNAL}},
              "What was known when; auto is date if flights have dates, else flight")
      .optional("--failures", &Arguments::file,
                "A table of known lives: tail,failure_flight and perhaps control_point")
      .optional("--alpha", &Arguments::alpha, "Tolerance of the life scores (0.2)")
      .optional("--lambda", &Arguments::life_share,
                "Share of the life at which alpha is judged (0.5)")
      .with(table_options);
}

}  // namespace fleettwin
