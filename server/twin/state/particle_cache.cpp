#include "server/twin/state/particle_cache.h"

#include <malloc.h>

#include <vector>

namespace fleettwin {

ParticleCache::Place::Place(ParticleCache& cache, std::size_t share)
    : cache_(&cache), share_(share) {
  const std::lock_guard lock(cache.mutex_);
  cache.shares_ += share;
}

ParticleCache::Place::~Place() {
  std::shared_ptr<const void> dropped;  // Freed after the lock is.
  const std::lock_guard lock(cache_->mutex_);
  dropped = clear();
  cache_->shares_ -= share_;
}

std::shared_ptr<const void> ParticleCache::Place::clear() const {
  if (value_) {
    cache_->filled_.erase(rank_);
    cache_->bytes_ -= bytes_;
  }
  return std::move(value_);
}

std::shared_ptr<const void> ParticleCache::Place::take_down() const {
  const std::lock_guard lock(cache_->mutex_);
  if (value_) {
    cache_->filled_.splice(cache_->filled_.begin(), cache_->filled_, rank_);
  }
  return value_;
}

void ParticleCache::Place::put(std::shared_ptr<const void> value, std::size_t bytes) const {
  constexpr std::size_t kAllowance = 64'000'000;
  std::vector<std::shared_ptr<const void>> dropped;  // Freed after the lock is.
  const std::lock_guard lock(cache_->mutex_);
  dropped.push_back(clear());
  value_ = std::move(value);
  bytes_ = bytes;
  rank_ = cache_->filled_.insert(cache_->filled_.begin(), this);
  cache_->bytes_ += bytes;
  const std::size_t budget = cache_->budget_.value_or(cache_->shares_ / 4 * 5 + kAllowance);
  while (cache_->bytes_ > budget) {
    dropped.push_back(cache_->filled_.back()->clear());
  }
}

std::size_t ParticleCache::bytes() const {
  const std::lock_guard lock(mutex_);
  return bytes_;
}

void keep_freed_memory(std::size_t threads) {
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread has started.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 32 << 20);
  mallopt(M_TOP_PAD, 4 << 20);
  mallopt(M_ARENA_MAX, static_cast<int>(threads) + 2);
  // NOLINTEND(concurrency-mt-unsafe)
}

}  // namespace fleettwin
