#pragma once

#include "server/store/store_error.h"

namespace fleettwin {

/// A shared journal is out of reach or has no leader, which may pass by itself.
class CutOff : public StoreError {
 public:
  using StoreError::StoreError;
};

}  // namespace fleettwin
