#pragma once

#include <optional>
#include <span>
#include <string>

#include "models/inference/message.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

// A control point has two snapshots after an observation: its diagnoses and its particles. A
// restart of the server reads only the first.

struct DiagnosisSnapshot {
  std::vector<FilterStep> steps;
  /// Absent if it was not computed.
  std::optional<LikelihoodMessage> message;
};

std::string encode_diagnoses(std::span<const FilterStep> steps,
                             const std::optional<LikelihoodMessage>& message);
std::string encode_particles(const Particles& particles);

// These return nothing if there is no body, or it does not fit what it should describe.

std::optional<DiagnosisSnapshot> decode_diagnoses(const std::optional<std::string>& body,
                                                  const Filter& filter,
                                                  std::span<const Observation> observations);
std::optional<Particles> decode_particles(const std::optional<std::string>& body,
                                          const ControlPoint& point,
                                          std::span<const FilterStep> steps);

}  // namespace fleettwin
