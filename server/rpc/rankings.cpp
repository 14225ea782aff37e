#include "server/rpc/rankings.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "proto/resource_name.h"
#include "server/rpc/paging.h"
#include "server/twin/answers/life_answer.h"

namespace fleettwin {

v1::ListRemainingLivesResponse Rankings::list(const v1::ListRemainingLivesRequest& request,
                                              const Interrupt& interrupt) {
  const Page page(request);
  std::size_t first = 0;
  std::string key;
  std::istringstream(page.cursor()) >> first >> key;

  // A token that was made up must not reach the ranking of another fleet.
  std::shared_ptr<const Ranking> ranking = key.ends_with(page.scope()) ? recall(key) : nullptr;
  if (!ranking) {
    const auto fleet = engine_->state_for(parse_fleet_name(request.parent(), "parent"),
                                          request.options(), interrupt);
    const std::string current =
        fmt::format("{}-{}-{}", fleet->record.id, fleet->record.sequence, page.scope());
    if (!key.empty() && key != current) {
      Field("page_token").refuse("its ranking has expired; start again", Code::kAborted);
    }
    const LifeQuestion question(request.options(), *fleet->record.model);
    ranking = std::make_shared<Ranking>(
        Ranking{current, engine_->run_query(interrupt, [&](const TwinContext& context) {
                  return rank_lives(*fleet, fleet->in_service(request.tails()), question,
                                    *context.pool, interrupt);
                })});
  }

  v1::ListRemainingLivesResponse response;
  first = std::min(first, ranking->lives.size());
  const std::size_t end = std::min(first + page.size(), ranking->lives.size());
  for (std::size_t i = first; i < end; ++i) {
    *response.add_lives() = ranking->lives[i];
  }
  if (end < ranking->lives.size()) {
    keep(ranking);
    response.set_next_page_token(page.token(fmt::format("{} {}", end, ranking->key)));
  }
  return response;
}

std::shared_ptr<const Rankings::Ranking> Rankings::recall(const std::string& key) {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(kept_, key, &Ranking::key);
  return found == kept_.end() ? nullptr : *found;
}

void Rankings::keep(const std::shared_ptr<const Ranking>& ranking) {
  constexpr std::size_t kMostKept = 16;
  const std::lock_guard lock(mutex_);
  std::erase_if(kept_, [&](const auto& other) { return other->key == ranking->key; });
  kept_.push_front(ranking);
  kept_.resize(std::min(kept_.size(), kMostKept));
}

}  // namespace fleettwin
