#pragma once

#include <optional>
#include <vector>

#include "fleettwin/v1/service_history.pb.h"
#include "server/twin/facts/write_batch.h"

namespace fleettwin {

// The lines of a tail's logbook. An identity's flight is the day, counted from 1900.

/// Both throw an Error that names `field`. The second returns the entry as it then stands.
void offer_logbook_entry(WriteBatch& batch, const v1::LogbookEntry& given, bool is_correction,
                         const Field& field);
v1::LogbookEntry withdraw_logbook_entry(WriteBatch& batch, const v1::LogbookEntry& given,
                                        const Field& field);

/// One tail's or all, by tail, date and entry.
std::vector<v1::LogbookEntry> read_logbook(const JournalReader& journal, const FleetRecord& fleet,
                                           const std::optional<std::string>& tail,
                                           bool with_withdrawn);

}  // namespace fleettwin
