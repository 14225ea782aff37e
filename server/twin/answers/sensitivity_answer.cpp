#include "server/twin/answers/sensitivity_answer.h"

#include <algorithm>

#include "models/prognosis/sensitivity.h"
#include "server/twin/answers/spectrum.h"
#include "server/twin/facts/flight_assembler.h"

namespace fleettwin {
namespace {

Usage usage_of(const FleetState& fleet, const v1::GetSensitivityRequest& request,
               std::size_t index) {
  if (!request.tail().empty()) {
    fleet.record.tail(request.tail(), Field("tail"));
  }
  Usage usage =
      Spectrum(request.spectrum(), request.spectrum_weights(), *fleet.record.model, "").at(index);
  if (!usage.known()) {
    usage =
        request.tail().empty() ? fleet.usage(index) : fleet.tails.at(request.tail())->usage(index);
  }
  if (!usage.known()) {
    throw Error(Code::kFailedPrecondition, "no flight is recorded; send loads, or give a spectrum");
  }
  return usage;
}

void describe(const SobolIndex& index, v1::Sensitivity::Index& answer) {
  answer.set_value(index.value);
  answer.set_low(index.low);
  answer.set_high(index.high);
}

}  // namespace

v1::Sensitivity answer_sensitivity(const FleetState& fleet,
                                   const v1::GetSensitivityRequest& request,
                                   const Interrupt& interrupt) {
  const FleetModel& model = *fleet.record.model;
  const std::size_t index =
      model.find_control_point(request.control_point(), Field("control_point"));
  const ControlPoint& point = model.control_points[index];
  v1::Sensitivity answer;
  answer.set_control_point(point.name);
  answer.set_sequence(fleet.record.sequence);
  answer.set_samples(point.model().description().numerics.sobol_samples);
  if (request.samples() > 0) {
    answer.set_samples(request.samples());
    Field("samples").within(request.samples(), 64, 262'144);
  }
  const double flights =
      Field("after_flights").within(request.after_flights(), 0, kLastFlightNumber);
  const Usage usage = usage_of(fleet, request, index);
  if (point.model().extrapolates(usage.totals)) {
    answer.add_flags(v1::OUTSIDE_TRAINING);
  }

  std::vector<NamedSensitivity> inputs;
  try {
    inputs = prior_sensitivity(
        point.model(), usage, flights > 0 ? std::optional(flights) : std::nullopt, answer.samples(),
        {model.stream_key("", point), 0, Purpose::kSensitivity}, interrupt);
  } catch (const std::domain_error& error) {
    throw Error(Code::kFailedPrecondition, error.what());
  }
  std::ranges::stable_sort(inputs, std::greater(),
                           [](const NamedSensitivity& input) { return input.indices.total.value; });
  for (const auto& [name, indices] : inputs) {
    auto& input = *answer.add_inputs();
    input.set_name(name);
    describe(indices.first_order, *input.mutable_first_order());
    describe(indices.total, *input.mutable_total());
  }
  return answer;
}

}  // namespace fleettwin
