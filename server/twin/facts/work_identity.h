#pragma once

#include <span>
#include <string>
#include <vector>

#include "server/store/fact.h"
#include "server/twin/facts/place.h"

namespace fleettwin {

// Several inspections may share a tail, a control point and a place. These functions decide which
// stored record, if any, a given one is another version of.

/// What tells one record of work from others.
struct WorkLabel {
  bool operator==(const WorkLabel&) const = default;

  /// Only the leading one.
  Place place;
  std::string method;
  std::uint32_t repeat = 1;
  /// Its date, inspector and work order, where those tell records apart. Empty if it has none.
  std::string signature;
};

/// A record that is stored, or that is earlier in the same request.
struct KnownWork {
  const WorkLabel& label() const { return labels.back(); }

  /// Its latest version.
  Fact fact;
  /// Of each of its versions, oldest first.
  std::vector<WorkLabel> labels;
  bool is_withdrawn = false;
  /// Whether the request has named it already.
  bool is_offered = false;
  /// Whether it differs from the given record in nothing but details that one of them lacks.
  bool agrees = false;
};

/// The record that one with this label repeats, completes, corrects or conflicts with. Null if it
/// is a new one.
const KnownWork* same_work(const WorkLabel& given, std::span<const KnownWork> known,
                           bool is_correction);

/// The records that a label may name, where it need give no more than tells them apart.
std::vector<const KnownWork*> named_work(const WorkLabel& given, std::span<const KnownWork> known);

/// A key for a new record, which starts with `prefix`. It is empty if it can be, as servers that
/// know no keys can then read the fact.
std::string unused_key(const WorkLabel& given, std::span<const KnownWork> known,
                       const std::string& prefix);

}  // namespace fleettwin
