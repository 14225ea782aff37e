#include "server/twin/hangar.h"

namespace fleettwin {
namespace {

constexpr int kIntakeNiceness = 4;
constexpr int kInquiryNiceness = 8;
constexpr std::ptrdiff_t kInquiriesPerThread = 4;

}  // namespace

Hangar::Hangar(Journal& journal, const std::filesystem::path& snapshots,
               const HangarOptions& options, Metrics& metrics)
    : snapshots_(snapshots, kSnapshotVersion),
      shelf_(options.memory),
      past_(snapshots),
      pool_(options.threads),
      intake_(options.threads, kIntakeNiceness),
      inquiries_(options.threads, kInquiryNiceness),
      inquiry_places_(kInquiriesPerThread * static_cast<std::ptrdiff_t>(options.threads)),
      workshop_{&journal.reader(), &snapshots_, &metrics, &pool_, &shelf_, &clerk_},
      twins_(workshop_),
      ledger_(journal, twins_, metrics) {
  twins_.prune_snapshots();
}

std::shared_ptr<const FleetState> Hangar::fleet_state(const std::string& fleet, bool allow_stale,
                                                      const Interrupt& interrupt) {
  const FleetRecord record = ledger_.fleet(fleet);
  return twins_.await(record, allow_stale ? 0 : record.sequence, interrupt);
}

std::shared_ptr<const FleetState> Hangar::past_state(const std::string& fleet,
                                                     const v1::AsOf& moment,
                                                     const Interrupt& interrupt) {
  const FleetRecord record = ledger_.fleet(fleet);
  auto state = inquire(interrupt, [&](const Workshop& workshop) {
    return past_.state_at({record.id, fleet, sequence_at(moment, record, ledger_.journal())},
                          workshop, interrupt);
  });
  // Facts that were erased meanwhile would be missing from it.
  if (!ledger_.outlasts_deletion(record)) {
    throw Error(Code::kNotFound, "the fleet has been deleted");
  }
  return state;
}

LoadStream Hangar::load_stream(const std::string& sender) {
  return {ledger_, sender, [this](const auto& work) { intake_.run(work); }};
}

void Hangar::keep_pace(const std::string& fleet, Sequence sequence) {
  twins_.wait_for(ledger_.fleet(fleet).id, sequence, std::chrono::seconds(1));
}

void Hangar::run_inquiry(const Interrupt& interrupt,
                         const std::function<void(const Workshop&)>& work) {
  while (!inquiry_places_.try_acquire_for(std::chrono::milliseconds(50))) {
    interrupt();
  }
  const std::unique_ptr<Hangar, void (*)(Hangar*)> place(
      this, [](Hangar* hangar) { hangar->inquiry_places_.release(); });
  Workshop workshop = workshop_;
  workshop.pool = &inquiries_;
  inquiries_.run_beside([&] { work(workshop); });
}

}  // namespace fleettwin
