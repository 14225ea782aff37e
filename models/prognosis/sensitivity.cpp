#include "models/prognosis/sensitivity.h"

#include <algorithm>
#include <cmath>

namespace fleettwin {

std::vector<NamedSensitivity> prior_sensitivity(const DamageModel& model, const Usage& usage,
                                                std::optional<double> flights, std::size_t samples,
                                                RandomStream random, const Interrupt& interrupt) {
  const FlightInterval interval = make_interval({}, flights.value_or(0), usage);
  const std::size_t first_noise = model.score_kinds().size();
  const std::size_t noise_count =
      std::max<std::size_t>(flights ? model.noise_count(interval) : model.life_noise_count(), 1);
  std::vector<std::string> owners = model.description().score_names;
  owners.resize(first_noise + noise_count, "noise");
  std::vector<NamedSensitivity> inputs;
  std::vector<std::size_t> input_of;
  for (const std::string& name : owners) {
    if (inputs.empty() || inputs.back().name != name) {
      inputs.push_back({name});
    }
    input_of.push_back(inputs.size() - 1);
  }

  const auto output = [&](const Columns& scores) {
    interrupt();
    const Columns parameters = model.parameters(scores);
    const auto noise = scores.values(first_noise, noise_count);
    Columns state = model.initial_state(parameters);
    if (flights) {
      model.propagate(parameters, interval, noise, state);
    }
    std::vector<double> values = flights ? model.capped_sizes(parameters, state)
                                         : model.remaining_flights(parameters, state, usage, noise);
    // A life counts as at least one flight, and an endless one as very long.
    std::ranges::transform(values, values.begin(), [&](double value) {
      return std::log(flights ? value : std::clamp(value, 1.0, 1e9));
    });
    return values;
  };
  const std::vector<Sensitivity> indices = sobol_indices(output, input_of, samples, random);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    inputs[i].indices = indices[i];
  }
  return inputs;
}

}  // namespace fleettwin
