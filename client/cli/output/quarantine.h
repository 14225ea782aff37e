#pragma once

// How screening's verdicts and the warnings about a definition are shown, alike in every command.

#include <string>

#include "fleettwin/v1/screening.pb.h"

namespace fleettwin::cli {

using QuarantinedRecords = google::protobuf::RepeatedPtrField<v1::QuarantinedRecord>;

/// Such as "clipped: samples pile up at one limit". With a channel, only those that concern it.
std::string reasons_of(const google::protobuf::RepeatedPtrField<v1::Doubt>& doubts,
                       const std::string& channel = "");

/// Warns on standard error, with a line for the flights of a tail that fail the same checks, and
/// says what to do next.
void warn_of_quarantine(const QuarantinedRecords& records, const std::string& fleet,
                        bool is_dry_run, const std::string& noun = "inspection");

/// The warnings go to standard error, and the lives, if they are wanted, to standard output.
void print_plausibility(const v1::Plausibility& plausibility, bool with_lives);

}  // namespace fleettwin::cli
