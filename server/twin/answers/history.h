#pragma once

#include "server/twin/answers/control_point_estimate.h"
#include "server/twin/answers/service_clock.h"

namespace fleettwin {

/// One control point's past, as ControlPointTwin.history describes it.
google::protobuf::RepeatedPtrField<v1::CrackSizeAt> describe_history(
    const TailTwin& twin, std::size_t index, const ControlPointEstimate& estimate,
    const ServiceClock& clock, std::span<const double> levels, const Interrupt& interrupt);

}  // namespace fleettwin
