#include "server/twin/definition/models/law_definition.h"

#include <map>

#include <fmt/format.h>

#include "server/twin/definition/prior_definition.h"
#include "server/twin/definition/table_definition.h"

namespace fleettwin {
namespace {

constexpr double kLargestK = 1e6;

// The fields that Paris's, Walker's and the NASGRO law share.
template <class Law>
void read_power_law(const Law& law, const Field& field, CrackOptions& options) {
  if (law.has_reference_delta_k()) {
    options.reference_delta_k =
        (field / "reference_delta_k").within(law.reference_delta_k(), 1e-6, kLargestK);
  }
  options.log10_rate = build_prior(law.log10_rate(), field / "log10_rate", -60, 0);
  options.exponent =
      build_prior(law.exponent(), field / "exponent", 0.1, CrackOptions::kLargestExponent);
}

template <class Table>
Prior factor_of(const Table& table, const Field& field) {
  return table.has_log10_factor() ? build_prior(table.log10_factor(), field / "log10_factor", -6, 6)
                                  : Prior::fixed(0);
}

Nasgro build_nasgro(const v1::NasgroLaw& given, double length_in_delta_k, const Field& field) {
  const auto required = [&](const char* name, bool is_present, double value, double min,
                            double max) {
    (field / name).require(is_present);
    return (field / name).within(value, min, max);
  };
  Nasgro law{
      .p = required("p", given.has_p(), given.p(), 0, 5),
      .q = required("q", given.has_q(), given.q(), 0, 5),
      .threshold = required("threshold", given.has_threshold(), given.threshold(), 0, kLargestK),
      .intrinsic_size = length_in_delta_k < 1 ? 0.0381 : 0.0015,
      .c_th = (field / "c_th").within(given.c_th(), 0, 10),
      .c_th_negative = 0.1,
      .critical_k =
          required("critical_k", given.has_critical_k(), given.critical_k(), 1e-6, kLargestK)};
  if (law.threshold >= law.critical_k) {
    (field / "threshold")
        .refuse(
            fmt::format("must be below critical_k ({}), not {}", law.critical_k, law.threshold));
  }
  if (given.has_c_th_negative()) {
    law.c_th_negative = (field / "c_th_negative").within(given.c_th_negative(), 0, 10);
  }
  if (given.has_intrinsic_size()) {
    law.intrinsic_size = (field / "intrinsic_size").within(given.intrinsic_size(), 0, kLargestSize);
  }
  if (given.has_constraint()) {
    law.constraint = (field / "constraint").within(given.constraint(), 1, 3);
  }
  if (given.has_peak_over_flow_stress()) {
    law.peak_over_flow_stress =
        (field / "peak_over_flow_stress").within(given.peak_over_flow_stress(), 0, 0.9);
  }
  return law;
}

RateTable build_rate_table(const v1::RateTable& given, const Field& field) {
  const int rows = given.delta_k_size();
  const auto ranges = build_column(given.delta_k(), rows, {"delta_k", 1e-6, kLargestK}, field);
  const auto rates = build_column(given.rate(), rows, {"rate", 1e-30, kLargestSize}, field);
  const auto ratios = given.stress_ratio().empty() ? std::vector<double>(rows)
                                                   : build_column(given.stress_ratio(), rows,
                                                                  {"stress_ratio", -100, 1}, field);
  std::map<double, RateTable::Curve> curves;
  for (std::size_t row = 0; row < ranges.size(); ++row) {
    auto& [ratio, delta_k, rate] = curves[ratios[row]];
    if (!delta_k.empty() && (ranges[row] <= delta_k.back() || rates[row] < rate.back())) {
      (field / (ranges[row] <= delta_k.back() ? "delta_k" : "rate"))[row].refuse(
          fmt::format("must rise from the row before it of the same stress ratio ({} at ΔK {})",
                      rate.back(), delta_k.back()));
    }
    ratio = ratios[row];
    delta_k.push_back(ranges[row]);
    rate.push_back(rates[row]);
  }
  RateTable table{.threshold = (field / "threshold").within(given.threshold(), 0, kLargestK)};
  for (auto& [ratio, curve] : curves) {
    if (curve.rate.size() < 2) {
      field.refuse(fmt::format("has only one row for the stress ratio {}, and needs two", ratio));
    }
    table.curves.push_back(std::move(curve));
  }
  return table;
}

GrowthCurve build_curve(const v1::GrowthCurve& given, double critical_size, const Field& field) {
  const int rows = given.flight_size();
  GrowthCurve curve{
      build_column(given.flight(), rows, {"flight", -1e12, 1e12, Trend::kRising}, field),
      build_column(given.crack_size(), rows, kSizeColumn, field)};
  check_reach(curve.sizes, critical_size, field);
  return curve;
}

Wheeler build_wheeler(const v1::Wheeler& given, const Field& field) {
  Wheeler wheeler{
      (field / "exponent").within((field / "exponent").positive(given.exponent()), 0, 10),
      (field / "yield_stress").within(given.yield_stress(), 1e-3, 1e5)};
  if (given.has_constraint()) {
    wheeler.constraint = (field / "constraint").within(given.constraint(), 1, 8);
  }
  return wheeler;
}

}  // namespace

void read_paris(const v1::ParisLaw& law, const Field& field, CrackOptions& options) {
  read_power_law(law, field, options);
}

void read_law(const v1::Crack& crack, const Field& field, CrackOptions& options) {
  switch (crack.law_case()) {
    case v1::Crack::kParis:
      read_paris(crack.paris(), field / "paris", options);
      break;
    case v1::Crack::kWalker:
      read_power_law(crack.walker(), field / "walker", options);
      options.gamma = build_prior(crack.walker().gamma(), field / "walker.gamma", 0, 1);
      break;
    case v1::Crack::kNasgro:
      read_power_law(crack.nasgro(), field / "nasgro", options);
      options.law = build_nasgro(crack.nasgro(), options.length_in_delta_k, field / "nasgro");
      break;
    case v1::Crack::kRateTable:
      options.log10_rate = factor_of(crack.rate_table(), field / "rate_table");
      options.law = build_rate_table(crack.rate_table(), field / "rate_table");
      break;
    case v1::Crack::kGrowthCurve:
      options.log10_rate = factor_of(crack.growth_curve(), field / "growth_curve");
      options.law =
          build_curve(crack.growth_curve(), options.critical_size.median(), field / "growth_curve");
      break;
    case v1::Crack::LAW_NOT_SET:
      field.refuse("needs a growth law: paris, walker, nasgro, rate_table or growth_curve");
  }
  if (crack.has_wheeler()) {
    if (crack.has_growth_curve()) {
      (field / "wheeler").refuse("cannot apply to a growth curve, which has no cycles");
    }
    options.wheeler = build_wheeler(crack.wheeler(), field / "wheeler");
  }
}

}  // namespace fleettwin
