#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "fleettwin/v1/life.pb.h"
#include "server/twin/engine.h"

namespace fleettwin {

/// Serves a fleet's ranking page by page. It keeps the last few rankings that have further pages,
/// so that facts that arrive between two pages cannot make a tail appear twice or not at all.
/// Safe to share between threads.
class Rankings {
 public:
  v1::ListRemainingLivesResponse list(TwinEngine& engine,
                                      const v1::ListRemainingLivesRequest& request,
                                      const Interrupt& interrupt);

 private:
  struct Ranking {
    /// Made of the fleet's ID, its last sequence and the request's digest.
    std::string key;
    std::vector<v1::RemainingLife> lives;
  };

  std::shared_ptr<const Ranking> find_cached(const std::string& key);
  void add_to_cache(const std::shared_ptr<const Ranking>& ranking);

  std::mutex mutex_;
  std::deque<std::shared_ptr<const Ranking>> cache_;
};

}  // namespace fleettwin
