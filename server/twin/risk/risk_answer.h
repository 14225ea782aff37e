#pragma once

#include "fleettwin/v1/risk.pb.h"
#include "server/twin/risk/risk_question.h"

namespace fleettwin {

v1::Probability describe(const Probability& probability);

/// Neither changes anything. Both throw an Error if the request is bad.
v1::Risk answer_risk(const FleetState& fleet, const TailTwin& twin,
                     const v1::GetRiskRequest& request, const TwinContext& context,
                     const Interrupt& interrupt);
v1::FleetRisk answer_fleet_risk(const FleetState& fleet, std::span<const TailTwin* const> tails,
                                const RiskQuestion& question, const TwinContext& context,
                                const Interrupt& interrupt);

/// With inspections after these flights from now, in place of the question's.
v1::Risk assess_tail(const FleetState& fleet, const TailTwin& twin, const RiskQuestion& question,
                     const std::vector<std::uint32_t>& inspections, const Interrupt& interrupt);

}  // namespace fleettwin
