#include "models/inference/repeats.h"

#include <algorithm>
#include <array>

namespace fleettwin {

double typical_growth(const FlightInterval& flights, const DamageModel& model,
                      const Detection& method) {
  if (flights.flights == 0) {
    return 1;
  }
  const Columns parameters = model.parameters(Columns(1, model.score_kinds().size()));
  Columns state = model.initial_state(parameters);
  const std::array size{std::min(method.typical_size(), model.critical_sizes(parameters)[0] / 2)};
  model.set_size(kMainSize, size, state);
  const double before = model.main_sizes(state)[0];
  model.propagate(parameters, flights, Columns(1, model.noise_count(flights)).values(), state);
  return model.main_sizes(state)[0] / before;
}

bool is_repeat_after(const FlightInterval& flights, const DamageModel& model,
                     const Detection& method) {
  constexpr double kLeastGrowth = 1.1;
  return typical_growth(flights, model, method) < kLeastGrowth;
}

}  // namespace fleettwin
