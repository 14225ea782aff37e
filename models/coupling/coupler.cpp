#include "models/coupling/coupler.h"

#include <algorithm>

namespace fleettwin {

bool Coupler::has_evidence_of(const std::vector<GroupMember>& senders) const {
  return std::ranges::equal(senders_, senders, {}, &GroupMember::own, &GroupMember::own);
}

bool Coupler::has_other_sender(const GroupMember& member) const {
  return std::ranges::any_of(senders_,
                             [&](const GroupMember& other) { return other.key != member.key; });
}

std::vector<Influence> Coupler::strongest(const Ranking& ranking, std::size_t count) {
  std::vector<Influence> first;
  for (auto entry = ranking.begin(); entry != ranking.end() && first.size() < count; ++entry) {
    first.push_back(entry->second);
  }
  return first;
}

std::vector<GroupMember> select_senders(std::vector<GroupMember> members) {
  const auto is_informative = [](const FilterStep& step) {
    return step.diagnosis.is_assimilated && step.observation.is_evidence();
  };
  std::erase_if(members, [&](const GroupMember& member) {
    return std::ranges::none_of(member.own->steps, is_informative);
  });
  const auto is_short = [](const FilterStep& step) {
    return step.diagnosis.is_assimilated && step.diagnosis.is_surprising() &&
           step.diagnosis.exceedance > 0.5;
  };
  const auto was_short = [&](const GroupMember& member) {
    return std::ranges::any_of(member.own->steps, is_short);
  };
  if (std::ranges::count_if(members, was_short) == 1) {
    std::erase_if(members,
                  [&](const GroupMember& member) { return is_short(member.own->steps.back()); });
  }
  return members;
}

}  // namespace fleettwin
