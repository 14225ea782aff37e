#pragma once

#include <cstddef>
#include <list>
#include <memory>
#include <mutex>
#include <optional>

namespace fleettwin {

/// Holds particles in memory, up to a budget, and lets go of those that were used longest ago.
/// Their owners then read or compute them again. Safe to share between threads.
class ParticleCache {
 public:
  /// One owner's place. The shelf must outlive it.
  class Place {
   public:
    /// `share` is what it adds to the default budget.
    Place(ParticleCache& cache, std::size_t share);
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;
    ~Place();

    /// What was last put here, which had that type, or null.
    template <class Value>
    std::shared_ptr<const Value> find() const {
      return std::static_pointer_cast<const Value>(take_down());
    }
    void put(std::shared_ptr<const void> value, std::size_t bytes) const;

   private:
    std::shared_ptr<const void> take_down() const;
    /// Needs the shelf's lock.
    std::shared_ptr<const void> clear() const;

    ParticleCache* cache_;
    std::size_t share_;
    mutable std::shared_ptr<const void> value_;
    mutable std::size_t bytes_ = 0;
    mutable std::list<const Place*>::iterator rank_;
  };

  /// In bytes. The default is a quarter more than the places' shares, and 64 MB.
  explicit ParticleCache(std::optional<std::size_t> budget) : budget_(budget) {}

  std::size_t bytes() const;

 private:
  std::optional<std::size_t> budget_;
  mutable std::mutex mutex_;
  /// The places that hold something, the last used first.
  std::list<const Place*> filled_;
  std::size_t bytes_ = 0;
  std::size_t shares_ = 0;
};

/// Tunes the allocator, before any thread starts. Columns of particles come and go at a great rate,
/// and by default each would be mapped and faulted in.
void keep_freed_memory(std::size_t threads);

}  // namespace fleettwin
