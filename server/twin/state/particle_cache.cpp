#include "server/twin/state/particle_cache.h"

#include <vector>

namespace fleettwin {

ParticleCache::Slot::Slot(ParticleCache& cache, std::size_t share) : cache_(&cache), share_(share) {
  const std::lock_guard lock(cache.mutex_);
  cache.shares_ += share;
}

ParticleCache::Slot::~Slot() {
  std::shared_ptr<const void> dropped;  // Freed after the lock is.
  const std::lock_guard lock(cache_->mutex_);
  dropped = clear();
  cache_->shares_ -= share_;
}

std::shared_ptr<const void> ParticleCache::Slot::clear() const {
  if (value_) {
    cache_->filled_.erase(rank_);
    cache_->bytes_ -= bytes_;
  }
  return std::move(value_);
}

std::shared_ptr<const void> ParticleCache::Slot::use() const {
  const std::lock_guard lock(cache_->mutex_);
  if (value_) {
    cache_->filled_.splice(cache_->filled_.begin(), cache_->filled_, rank_);
  }
  return value_;
}

void ParticleCache::Slot::put(std::shared_ptr<const void> value, std::size_t bytes) const {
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

}  // namespace fleettwin
