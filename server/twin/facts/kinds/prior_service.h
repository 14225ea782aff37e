#pragma once

#include "fleettwin/v1/service_history.pb.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

// A tail's service before its first logbook entry or recorded flight. All of these throw an Error
// that names `field`.

/// A period as it is stored.
v1::ServicePeriod checked_period(const v1::ServicePeriod& given, const FleetModel& model,
                                 const Field& field);

/// Refuses hours that so many flights cannot have taken.
void check_flight_hours(double hours, double flights, const FleetModel& model, const Field& field);

/// Refuses a new definition that lacks a mission which the tail has flown.
void check_mission_is_kept(const std::string& mission, const std::string& tail,
                           const FleetModel& changed);

void offer_prior_service(WriteBatch& batch, const v1::PriorService& given, bool is_correction,
                         const Field& field);
void withdraw_prior_service(WriteBatch& batch, const std::string& tail, const Field& field);

/// It has no periods if none is in force.
v1::PriorService read_prior_service(const JournalReader& journal, const FleetRecord& fleet,
                                    const std::string& tail);

}  // namespace fleettwin
