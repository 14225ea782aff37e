#include "server/store/compression.h"

#include <zstd.h>

#include <memory>
#include <mutex>
#include <vector>

#include "server/store/store_error.h"

namespace fleettwin {
namespace {

// Higher levels gain little on packed loads.
constexpr int kLevel = 1;
constexpr unsigned long long kLargestBody = 1U << 30U;

// Any of hundreds of a server's threads may come here, so they borrow contexts, which are large.
template <class Context, Context* (*Make)(), std::size_t (*Free)(Context*)>
class Borrowed {
 public:
  Borrowed() {
    const std::lock_guard lock(mutex);
    if (idle.empty()) {
      idle.emplace_back(Make(), Free);
    }
    context_ = std::move(idle.back());
    idle.pop_back();
  }
  Borrowed(const Borrowed&) = delete;
  Borrowed& operator=(const Borrowed&) = delete;
  ~Borrowed() {
    const std::lock_guard lock(mutex);
    idle.push_back(std::move(context_));
  }

  Context* get() const { return context_.get(); }

 private:
  using Owned = std::unique_ptr<Context, decltype(Free)>;

  static inline std::mutex mutex;
  static inline std::vector<Owned> idle;
  Owned context_{nullptr, Free};
};

}  // namespace

std::string compress(std::string_view bytes) {
  const Borrowed<ZSTD_CCtx, ZSTD_createCCtx, ZSTD_freeCCtx> context;
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, kLevel);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), bytes.data(), bytes.size());
  if (ZSTD_isError(size) != 0) {
    throw StoreError(std::string("cannot compress a flight: ") + ZSTD_getErrorName(size));
  }
  frame.resize(size);
  return frame;
}

std::string decompress(std::string_view frame) {
  const Borrowed<ZSTD_DCtx, ZSTD_createDCtx, ZSTD_freeDCtx> context;
  // Its two values for an error are larger too.
  if (const auto size = ZSTD_getFrameContentSize(frame.data(), frame.size());
      size <= kLargestBody) {
    std::string bytes(size, '\0');
    if (ZSTD_decompressDCtx(context.get(), bytes.data(), size, frame.data(), frame.size()) ==
        size) {
      return bytes;
    }
  }
  throw StoreError("a flight in the journal is damaged", true);
}

}  // namespace fleettwin
