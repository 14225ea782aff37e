#pragma once

// A control point's two snapshots after an observation. A restart needs only the first.

#include <optional>
#include <span>
#include <string>

#include "models/coupling/message.h"
#include "server/twin/definition/fleet_model.h"

namespace fleettwin {

struct DiagnosisSnapshot {
  std::vector<Step> steps;
  /// Absent if it was not worked out.
  std::optional<Message> message;
};

std::string encode_diagnoses(std::span<const Step> steps, const std::optional<Message>& message);
std::string encode_particles(const Particles& particles);

// These return nothing if there is no body, or it does not fit what it should describe.

std::optional<DiagnosisSnapshot> decode_diagnoses(const std::optional<std::string>& body,
                                                  const DamageModel& model,
                                                  std::span<const Observation> observations);
std::optional<Particles> decode_particles(const std::optional<std::string>& body,
                                          const ControlPoint& point, std::span<const Step> steps);

}  // namespace fleettwin
