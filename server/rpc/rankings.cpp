#include "server/rpc/rankings.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "proto/resource_name.h"
#include "server/rpc/paging.h"
#include "server/twin/answers/life_answer.h"

namespace fleettwin {

v1::ListRemainingLivesResponse Rankings::list(TwinEngine& engine,
                                              const v1::ListRemainingLivesRequest& request,
                                              const Interrupt& interrupt) {
  const Page page(request);
  std::size_t first = 0;
  std::string key;
  std::istringstream(page.cursor()) >> first >> key;

  // A token that was made up must not reach the ranking of another fleet.
  std::shared_ptr<const Ranking> ranking = key.ends_with(page.scope()) ? find_cached(key) : nullptr;
  if (!ranking) {
    const auto fleet = engine.state_for(parse_fleet_name(request.parent(), "parent"),
                                        request.options(), interrupt);
    const std::string current =
        fmt::format("{}-{}-{}", fleet->record.id, fleet->record.sequence, page.scope());
    if (!key.empty() && key != current) {
      Field("page_token").refuse("its ranking has expired; start again", Code::kAborted);
    }
    const LifeQuestion question(request.options(), *fleet->record.model);
    ranking = std::make_shared<Ranking>(
        Ranking{current, engine.run_query(interrupt, [&](const TwinContext& context) {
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
    add_to_cache(ranking);
    response.set_next_page_token(page.token(fmt::format("{} {}", end, ranking->key)));
  }
  return response;
}

std::shared_ptr<const Rankings::Ranking> Rankings::find_cached(const std::string& key) {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find(cache_, key, &Ranking::key);
  return found == cache_.end() ? nullptr : *found;
}

void Rankings::add_to_cache(const std::shared_ptr<const Ranking>& ranking) {
  constexpr std::size_t kCacheSize = 16;
  const std::lock_guard lock(mutex_);
  std::erase_if(cache_, [&](const auto& other) { return other->key == ranking->key; });
  cache_.push_front(ranking);
  cache_.resize(std::min(cache_.size(), kCacheSize));
}

}  // namespace fleettwin
