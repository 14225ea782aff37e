#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>
#include <optional>

namespace fleettwin {

/// Holds particles in memory up to a budget, and evicts the least recently used. Their owners then
/// read or compute them again. Safe to share between threads.
class ParticleCache {
 public:
  /// One owner's entry. The cache must outlive it.
  class Slot {
   public:
    /// `share` is what it adds to the default budget.
    Slot(ParticleCache& cache, std::size_t share);
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    ~Slot();

    /// What was last put here, which had that type, or null.
    template <class Value>
    std::shared_ptr<const Value> find() const {
      return std::static_pointer_cast<const Value>(use());
    }
    void put(std::shared_ptr<const void> value, std::size_t bytes) const;

   private:
    std::shared_ptr<const void> use() const;
    /// Needs the cache's lock.
    std::shared_ptr<const void> clear() const;

    ParticleCache* cache_;
    std::size_t share_;
    mutable std::shared_ptr<const void> value_;
    mutable std::size_t bytes_ = 0;
    mutable std::list<const Slot*>::iterator rank_;
  };

  /// In bytes. The default is a quarter more than the slots' shares, and 64 MB.
  explicit ParticleCache(std::optional<std::size_t> budget) : budget_(budget) {}

  std::size_t bytes() const;

 private:
  std::optional<std::size_t> budget_;
  mutable std::mutex mutex_;
  /// The slots that hold something, the last used first.
  std::list<const Slot*> filled_;
  std::size_t bytes_ = 0;
  std::size_t shares_ = 0;
};

}  // namespace fleettwin
