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
  explicit Rankings(TwinEngine& engine) : engine_(&engine) {}

  v1::ListRemainingLivesResponse list(const v1::ListRemainingLivesRequest& request,
                                      const Interrupt& interrupt);

 private:
  struct Ranking {
    /// Stands for the fleet, its last fact and the question.
    std::string key;
    std::vector<v1::RemainingLife> lives;
  };

  std::shared_ptr<const Ranking> recall(const std::string& key);
  void keep(const std::shared_ptr<const Ranking>& ranking);

  TwinEngine* engine_;
  std::mutex mutex_;
  std::deque<std::shared_ptr<const Ranking>> kept_;
};

}  // namespace fleettwin
