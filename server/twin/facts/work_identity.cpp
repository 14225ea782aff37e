#include "server/twin/facts/work_identity.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "models/inference/digest.h"

namespace fleettwin {
namespace {

using WorkList = std::vector<const KnownWork*>;
using WorkTest = std::function<bool(const KnownWork&)>;

WorkList work_where(std::span<const KnownWork> known, const WorkTest& test) {
  WorkList found;
  for (const KnownWork& work : known) {
    if (test(work)) {
      found.push_back(&work);
    }
  }
  return found;
}

}  // namespace

const KnownWork* same_work(const WorkLabel& given, std::span<const KnownWork> known,
                           bool is_correction) {
  const auto is_alike = [&](const KnownWork& work) {
    const WorkLabel& label = work.label();
    return label.place == given.place && label.method == given.method &&
           label.repeat == given.repeat;
  };
  const auto may_be_same = [&](const KnownWork& work) {
    return is_alike(work) &&
           (given.signature.empty() || (work.label().signature.empty() && !work.is_offered));
  };
  // From the surest.
  for (const WorkTest& test : std::initializer_list<WorkTest>{
           [&](const KnownWork& work) { return work.label() == given; },
           [&](const KnownWork& work) { return may_be_same(work) && work.agrees; },
           [&](const KnownWork& work) {
             return !work.is_offered && std::ranges::count(work.labels, given) > 0;
           },
           [&](const KnownWork& work) { return may_be_same(work) && !work.is_withdrawn; }}) {
    if (const WorkList found = work_where(known, test); !found.empty()) {
      return found.front();
    }
  }
  // A correction may mend the signature, or else the method, of the only record at its place.
  const WorkList there = work_where(known, [&](const KnownWork& work) {
    return work.label().place == given.place && !work.is_withdrawn;
  });
  if (!is_correction || there.size() != 1 || there.front()->is_offered) {
    return nullptr;
  }
  const WorkLabel& only = there.front()->label();
  return only.repeat == given.repeat &&
                 (only.method == given.method || only.signature == given.signature)
             ? there.front()
             : nullptr;
}

std::vector<const KnownWork*> named_work(const WorkLabel& given, std::span<const KnownWork> known) {
  WorkList named =
      work_where(known, [&](const KnownWork& work) { return work.label().place == given.place; });
  const auto narrow = [&](const WorkTest& test) {
    if (std::ranges::any_of(named, [&](const KnownWork* work) { return test(*work); })) {
      std::erase_if(named, [&](const KnownWork* work) { return !test(*work); });
    }
  };
  // Where there are several, a method that none has names none.
  if (named.size() > 1 && !given.method.empty()) {
    std::erase_if(named,
                  [&](const KnownWork* work) { return work->label().method != given.method; });
  }
  narrow([&](const KnownWork& work) { return work.label().repeat == given.repeat; });
  narrow([&](const KnownWork& work) {
    return !given.signature.empty() && work.label().signature == given.signature;
  });
  narrow([](const KnownWork& work) { return !work.is_withdrawn; });
  return named;
}

std::string unused_key(const WorkLabel& given, std::span<const KnownWork> known,
                       const std::string& prefix) {
  const auto is_taken = [&](const std::string& key) {
    return std::ranges::any_of(
        known, [&](const KnownWork& work) { return work.fact.identity.key == key; });
  };
  if (prefix.empty() && !is_taken("")) {
    return "";
  }
  std::string key =
      fmt::format("{}\t{}\t{}\t{}\t{}", given.place.describe(), given.place.time.value_or(0),
                  given.method, given.repeat, given.signature);
  do {
    key = fmt::format("{}{:016x}", prefix, digest_of(key));
  } while (is_taken(key));
  return key;
}

}  // namespace fleettwin
