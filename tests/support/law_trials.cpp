#include "tests/support/law_trials.h"

#include <algorithm>
#include <cmath>

#include "models/damage/crack/crack_model.h"
#include "tests/support/law_oracle.h"

namespace fleettwin {

std::map<std::string, CrackOptions> sampled_laws() {
  const CrackOptions paris{.initial_size = Prior::fixed(1),
                           .critical_size = Prior::fixed(20),
                           .geometry = Geometry::edge_crack(100),
                           .reference_delta_k = 10,
                           .log10_rate = Prior::normal(-4.2, 0.15),
                           .exponent = Prior::normal(3, 0.2),
                           .discrepancy = {.sd = 0}};
  CrackOptions nasgro = paris;
  nasgro.geometry = Geometry::hole(6, 1, 100);
  nasgro.law = Nasgro{.p = 0.5,
                      .q = 1,
                      .threshold = 4,
                      .intrinsic_size = 0.0381,
                      .c_th = 1.5,
                      .c_th_negative = 0.1,
                      .critical_k = 60};
  CrackOptions table = paris;
  table.log10_rate = Prior::normal(0, 0.15);
  table.exponent = Prior::fixed(3);
  table.law = RateTable{{{0, {2, 4, 9, 30}, {1e-8, 2e-6, 3e-5, 2e-3}},
                         {0.6, {1.5, 3, 8, 20}, {1e-8, 2e-6, 6e-5, 3e-3}}},
                        2.5};
  const auto retarded = [](CrackOptions options) {
    options.wheeler = {.exponent = 1.5, .yield_stress = 400};
    return options;
  };
  return {{"nasgro", nasgro},
          {"table", table},
          {"paris_wheeler", retarded(paris)},
          {"nasgro_wheeler", retarded(nasgro)},
          {"table_wheeler", retarded(table)}};
}

LawErrors law_errors(const CrackOptions& options, const std::vector<std::vector<Cycle>>& flights) {
  const auto model = make_crack_model(options);
  std::vector<LoadTotals> summed;
  // The flights repeat, and so before long does what each carries over to the next.
  std::map<std::pair<std::size_t, std::vector<double>>, LoadTotals> known;
  const auto interval = [&](std::size_t after, std::size_t until) {
    while (summed.size() < until) {
      const std::pair key(summed.size() % flights.size(),
                          summed.empty() ? std::vector<double>() : summed.back().carryover);
      if (!known.contains(key)) {
        known[key] = model->summarise_after(flights[key.first], key.second);
      }
      summed.push_back(known[key]);
    }
    LoadTotals totals;
    for (std::size_t flight = after; flight < until; ++flight) {
      totals += summed[flight];
    }
    return totals;
  };

  LawErrors errors;
  for (const double score : {-2.0, 0.3, 2.0}) {
    Columns scores(1, model->score_kinds().size());
    std::ranges::fill(scores.values(), score);
    const Columns parameters = model->parameters(scores);
    LawOracle oracle(options, parameters[0][0], parameters[2][0], parameters[3][0]);
    std::vector<double> sizes{oracle.size()};
    double share = 1;
    while (share == 1) {
      share = oracle.fly(flights[(sizes.size() - 1) % flights.size()]);
      sizes.push_back(oracle.size());
    }
    const double life = static_cast<double>(sizes.size() - 2) + share;

    const std::size_t flown = 3 * sizes.size() / 4;
    FlightInterval past = make_interval(interval(0, flown));
    for (std::size_t part = 0; part < 16; ++part) {
      past.parts.push_back(make_interval(interval(part * flown / 16, (part + 1) * flown / 16)));
    }
    Columns state = model->initial_state(parameters);
    Usage usage{interval(0, flown), HUGE_VAL};
    usage.totals.squared_severity = 0;  // The flights come in turn, not at random.
    const double forecast =
        model->remaining_flights(parameters, state, usage, std::vector<double>(1))[0];
    model->propagate(parameters, past, {}, state);
    errors.growth = std::max(errors.growth, std::abs((model->main_sizes(state)[0] - sizes[flown]) /
                                                     (sizes[flown] - sizes[0])));
    errors.life = std::max(errors.life, std::abs(forecast / life - 1));
  }
  return errors;
}

}  // namespace fleettwin
