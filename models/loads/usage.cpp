#include "models/loads/usage.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace fleettwin {
namespace {

// Equal flights leave a variance of rounding error, which must not count as scatter.
constexpr double kRoundingShare = 1e-10;
// Equal peaks get this scale, as a share of their mean.
constexpr double kLeastPeakScatter = 1e-5;

void add_scaled(std::vector<double>& sums, std::span<const double> more, double scale) {
  sums.resize(std::max(sums.size(), more.size()));
  for (std::size_t i = 0; i < more.size(); ++i) {
    sums[i] += scale * more[i];
  }
}

Scatter scatter(const LoadTotals& recorded, double drawn, const Usage& usage) {
  const LoadTotals& all = usage.totals;
  const double part = usage.known() ? drawn / all.flights : 0;
  const double total = recorded.severity + part * all.severity;
  if (total <= 0) {
    return {};
  }
  const auto cubed = [total](double cubes) { return cubes / total / total / total; };
  Scatter whole{
      .squares = (recorded.squared_severity + part * all.squared_severity) / total / total,
      .cubes = cubed(recorded.cubed_severity + part * all.cubed_severity)};
  if (part <= 0) {
    return whole;
  }
  const double mean = all.severity / all.flights / total;
  const double mean_square = all.squared_severity / all.flights / total / total;
  const double of_one = mean_square - mean * mean;
  if (of_one > kRoundingShare * mean_square) {
    const double inflation = 1 + drawn / usage.evidence;
    const double bessel = usage.evidence > 1 ? 1 - 1 / usage.evidence : 1;
    whole.variance = drawn * inflation * of_one / bessel;
    whole.third_cumulant =
        drawn * inflation *
        (cubed(all.cubed_severity / all.flights) - mean * (3 * of_one + mean * mean));
    whole.jump = all.largest_severity / total - mean;
    whole.most_jumps = std::ceil(drawn);
  }
  return whole;
}

}  // namespace

LoadTotals LoadTotals::of(std::span<const Cycle> flight) {
  LoadTotals totals{.flights = 1};
  for (const Cycle& cycle : flight) {
    totals.cycles += cycle.count;
    totals.peak = std::max(totals.peak, cycle.count > 0 ? cycle.peak() : 0);
  }
  totals.squared_peak = totals.peak * totals.peak;
  totals.largest_peak = totals.peak;
  return totals;
}

void LoadTotals::set_severity(double value) {
  constexpr double kLargest = 1e90;  // Its cube must add up.
  severity = std::min(value, kLargest);
  squared_severity = severity * severity;
  cubed_severity = squared_severity * severity;
  largest_severity = severity;
}

double LoadTotals::damage_index() const {
  double cubes = 0;
  for (const LoadRun& run : series) {
    cubes += run.count * run.load * run.load * run.load;
  }
  return severity > 0 ? severity : cubes;
}

LoadTotals& LoadTotals::operator+=(const LoadTotals& more) {
  flights += more.flights;
  cycles += more.cycles;
  severity += more.severity;
  squared_severity += more.squared_severity;
  cubed_severity += more.cubed_severity;
  largest_severity = std::max(largest_severity, more.largest_severity);
  add_scaled(sums, more.sums, 1);
  peak += more.peak;
  squared_peak += more.squared_peak;
  largest_peak = std::max(largest_peak, more.largest_peak);
  carryover = more.carryover;
  series.insert(series.end(), more.series.begin(), more.series.end());
  return *this;
}

LoadTotals LoadTotals::share(double part, double whole) const {
  LoadTotals shared{flights * part / whole,        cycles * part / whole,
                    severity * part / whole,       squared_severity * part / whole,
                    cubed_severity * part / whole, largest_severity};
  add_scaled(shared.sums, sums, part / whole);
  shared.peak = peak * part / whole;
  shared.squared_peak = squared_peak * part / whole;
  shared.largest_peak = largest_peak;
  shared.series = series;
  for (LoadRun& run : shared.series) {
    run.count *= part / whole;
  }
  return shared;
}

LoadTotals LoadTotals::resampled(double count, double factor) const {
  LoadTotals all = share(count, flights);
  all.flights = count;
  all.cycles *= factor;
  all.severity *= factor;
  all.squared_severity *= factor * factor;
  all.cubed_severity *= factor * factor * factor;
  all.largest_severity *= factor;
  for (double& sum : all.sums) {
    sum *= factor;
  }
  for (LoadRun& run : all.series) {
    run.count *= factor;
  }
  return all;
}

void EstimatedLoads::add(const LoadTotals& more, SeverityDoubt::Source source, double log_sd) {
  totals += more;
  severities[source] += more.damage_index();
  weighted_sds[source] += more.damage_index() * log_sd;
}

SeverityDoubts EstimatedLoads::doubts(double whole) const {
  SeverityDoubts all;
  for (std::size_t source = 0; source < all.size(); ++source) {
    if (severities[source] > 0) {
      all[source] = {severities[source] / whole, weighted_sds[source] / severities[source]};
    }
  }
  return all;
}

Peaks Peaks::of(const LoadTotals& totals) {
  if (totals.peak <= 0) {
    return {};
  }
  const double mean = totals.peak / totals.flights;
  const double variance = std::max(totals.squared_peak / totals.flights - mean * mean, 0.0);
  const double scale =
      std::max({std::sqrt(6 * variance) / std::numbers::pi,
                (totals.largest_peak - mean) / std::log(std::max(totals.flights, 2.0)),
                kLeastPeakScatter * mean});
  return {mean - std::numbers::egamma * scale, scale};
}

FlightInterval make_interval(const LoadTotals& recorded, double drawn, const Usage& usage) {
  FlightInterval interval{recorded.sums, scatter(recorded, drawn, usage), recorded.flights + drawn};
  interval.peaks = Peaks::of(drawn > recorded.flights ? usage.totals : recorded);
  if (usage.known() && drawn > 0) {
    add_scaled(interval.sums, usage.totals.sums, drawn / usage.totals.flights);
  }
  interval.series = recorded.series;
  if (drawn > 0 && !usage.totals.series.empty()) {
    interval.drawn = drawn;
    interval.usage = std::make_shared<Usage>(usage);
  }
  if (drawn > 0 && has_any(usage.doubts)) {
    const double severity = drawn * usage.totals.severity / usage.totals.flights;
    interval.doubts = usage.doubts;
    for (SeverityDoubt& doubt : interval.doubts) {
      doubt.share *= severity / (severity + recorded.severity);
    }
  }
  return interval;
}

FlightInterval make_interval(const EstimatedLoads& estimated, bool keeps_doubts,
                             const LoadTotals& recorded, double drawn, const Usage& usage) {
  if (estimated.totals.flights == 0) {
    return make_interval(recorded, drawn, usage);
  }
  if (!estimated.totals.series.empty()) {
    // A model that steps through loads draws them, about a mean that is worth one flight.
    LoadTotals pooled = estimated.totals;
    if (usage.known() && drawn > 0) {
      pooled += usage.totals.resampled(drawn);
    }
    double variance = 0;
    for (const auto& [share, log_sd] : estimated.doubts(pooled.damage_index())) {
      variance += std::pow(share * log_sd, 2);
    }
    // Its damage index goes by the cube of the loads.
    return make_interval(recorded, drawn + estimated.totals.flights,
                         {.totals = pooled, .evidence = 1, .load_log_sd = std::sqrt(variance) / 3});
  }
  LoadTotals known = estimated.totals;
  known += recorded;
  FlightInterval interval = make_interval(known, drawn, {usage.totals, usage.evidence});
  const double filled = usage.known() ? drawn * usage.totals.severity / usage.totals.flights : 0;
  const SeverityDoubts doubts = estimated.doubts(known.severity + filled);
  if (keeps_doubts) {
    interval.doubts = doubts;
    return interval;
  }
  for (const auto& [share, log_sd] : doubts) {
    interval.scatter.variance += share * share * std::expm1(log_sd * log_sd);
  }
  return interval;
}

void add_loads(const LoadTotals& more, FlightInterval& interval) {
  add_scaled(interval.sums, more.sums, 1);
  interval.series.insert(interval.series.end(), more.series.begin(), more.series.end());
  if (interval.flights == 0) {
    interval.flights = 1;
    interval.peaks = Peaks::of(more);
  }
  if (!interval.parts.empty()) {
    add_loads(more, interval.parts.back());
  }
}

Scatter scatter_of(double drawn, const Usage& usage) {
  return scatter({}, drawn, usage);
}

double flights_to_accumulate(double mean_flights, const Usage& usage, double noise, double score) {
  constexpr int kPlainSteps = 6;
  double low = 0;
  double high = HUGE_VAL;
  double flights = mean_flights;
  for (int step = 0; step < 80 && low < (1 - 1e-6) * high; ++step) {
    const double next =
        mean_flights / scatter_of(std::max(flights, 1.0), usage).total(noise, score);
    if (std::abs(next - flights) < 1e-5 * flights && step < kPlainSteps) {
      return next;
    }
    (next > flights ? low : high) = flights;
    // Iteration is slow or astray where one flight is most of the total, so bisection takes over.
    if (step < kPlainSteps && next > low && next < high) {
      flights = next;
    } else {
      flights = low > 0 ? std::min(std::sqrt(low * high), 8 * low) : high / 8;
    }
  }
  return flights;
}

}  // namespace fleettwin
