#include "server/twin/engine.h"

#include "server/twin/screening/receipt_verdicts.h"

namespace fleettwin {
namespace {

constexpr int kIngestNiceness = 4;
constexpr int kQueryNiceness = 8;
constexpr std::ptrdiff_t kQueriesPerThread = 4;

}  // namespace

TwinEngine::TwinEngine(Journal& journal, const std::filesystem::path& snapshots,
                       const EngineOptions& options, Metrics& metrics)
    : snapshots_(snapshots, kSnapshotVersion),
      cache_(options.memory),
      past_(snapshots),
      pool_(options.threads),
      ingest_(options.threads, kIngestNiceness),
      queries_(options.threads, kQueryNiceness),
      query_slots_(kQueriesPerThread * static_cast<std::ptrdiff_t>(options.threads)),
      context_{&journal.reader(), &snapshots_, &metrics, &pool_, &cache_, &snapshot_writer_},
      updaters_(context_),
      catalog_(journal, updaters_),
      writer_(journal, catalog_, metrics) {
  updaters_.prune_snapshots();
}

std::shared_ptr<const FleetState> TwinEngine::fleet_state(const std::string& fleet,
                                                          bool allow_stale,
                                                          const Interrupt& interrupt) {
  const FleetRecord record = catalog_.fleet(fleet);
  return updaters_.await(record, allow_stale ? 0 : record.sequence, interrupt);
}

std::shared_ptr<const FleetState> TwinEngine::past_state(const std::string& fleet,
                                                         const v1::AsOf& moment,
                                                         const Interrupt& interrupt) {
  const FleetRecord record = catalog_.fleet(fleet);
  auto state = run_query(interrupt, [&](const TwinContext& context) {
    return past_.state_at({record.id, fleet, sequence_at(moment, record, catalog_.journal())},
                          context, interrupt);
  });
  // Facts that were erased meanwhile would be missing from it.
  if (!writer_.still_exists(record)) {
    throw Error(Code::kNotFound, "the fleet has been deleted");
  }
  return state;
}

LoadStream TwinEngine::load_stream(const std::string& recorded_by) {
  const auto report = [this](const FleetRecord& fleet, auto changes, auto flights,
                             v1::Receipt& receipt) {
    auto state = updaters_.latest(fleet.id);
    const auto is_usable = [&] { return state && state->record.model == fleet.model; };
    if (!is_usable()) {
      updaters_.wait_for(fleet.id, fleet.sequence, std::chrono::seconds(1));
      state = updaters_.latest(fleet.id);
    }
    add_verdicts(is_usable() ? state.get() : nullptr, catalog_.journal(), fleet, changes, flights,
                 receipt);
  };
  return {writer_, recorded_by, [this](const auto& work) { ingest_.run(work); }, report};
}

void TwinEngine::await_twins(const std::string& fleet, Sequence sequence) {
  updaters_.wait_for(catalog_.fleet(fleet).id, sequence, std::chrono::seconds(1));
}

void TwinEngine::run_throttled(const Interrupt& interrupt,
                               const std::function<void(const TwinContext&)>& work) {
  while (!query_slots_.try_acquire_for(std::chrono::milliseconds(50))) {
    interrupt();
  }
  const std::unique_ptr<TwinEngine, void (*)(TwinEngine*)> slot(
      this, [](TwinEngine* engine) { engine->query_slots_.release(); });
  TwinContext context = context_;
  context.pool = &queries_;
  queries_.run_on_extra_thread([&] { work(context); });
}

}  // namespace fleettwin
