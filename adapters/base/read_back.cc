#include "adapters/base/read_back.h"

#include "adapters/graph/base_scanner.h"

namespace tilegraph {
namespace {

using rocksdb::Status;

// Depends on the order of the arcs, but not on how they are cut into batches.
uint64_t ExtendHash(uint64_t hash, std::span<const Edge> arcs) {
  constexpr uint64_t kOdd[] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb};
  for (const Edge& arc : arcs) {
    const uint64_t source = (arc.source + 1) * kOdd[0];
    const uint64_t both = ((source ^ source >> 32) + arc.target) * kOdd[1];
    hash = hash * kOdd[2] + (both ^ both >> 29);
  }
  return hash;
}

class HashingRun final : public EdgeCursor {
 public:
  HashingRun(ArcRun arcs, uint64_t* hash) : arcs_(std::move(arcs)), hash_(hash) { *hash_ = 0; }

  Status Next(std::span<const Edge>* arcs) override {
    TILEGRAPH_RETURN_IF_ERROR(arcs_->Next(arcs));
    *hash_ = ExtendHash(*hash_, *arcs);
    return Status::OK();
  }

 private:
  const ArcRun arcs_;
  uint64_t* const hash_;
};

}  // namespace

Status ChecksummingArcSource::Scan(Direction side, ArcRun* run) {
  ArcRun arcs;
  TILEGRAPH_RETURN_IF_ERROR(source_->Scan(side, &arcs));
  *run = std::make_unique<HashingRun>(std::move(arcs), &hashes_[static_cast<size_t>(side)]);
  return Status::OK();
}

Status ChecksummingArcSource::Compare(const Store& store, const Base& base,
                                      const ProgressCallback& progress) const {
  const std::string end = PrefixRange(EpochPrefix(base.graph(), Section::kBase, base.epoch())).end;
  const rocksdb::Slice upper_bound(end);
  const auto iterator = ViewReader(store, UncachedRead()).NewIterator(&upper_bound);
  uint64_t done = 0;
  for (const Direction side : StoredDirections(base.descriptor().kind)) {
    const auto scanner = BaseScanner::New(base, side, iterator.get());
    uint64_t hash = 0;
    for (bool found = true; found;) {
      Band band;
      TILEGRAPH_RETURN_IF_ERROR(scanner->Next(&band, &found));
      hash = ExtendHash(hash, band.arcs);
      done += band.arcs.size();
      if (progress)
        TILEGRAPH_RETURN_IF_ERROR(progress("comparing", done, base.descriptor().base.arcs));
    }
    if (hash != hashes_[static_cast<size_t>(side)]) {
      return Status::Corruption("the new tiles of " + DescribeGraph(base.graph()),
                                "they differ from the old ones");
    }
  }
  return Status::OK();
}

}  // namespace tilegraph
