// Checks that a base which was just written gives back the arcs that went into it.

#pragma once

#include <array>

#include "adapters/graph/base.h"
#include "adapters/sort/arc_runs.h"

namespace tilegraph {

// Passes on the arcs of a source, and keeps a hash of the last whole scan of each direction.
class ChecksummingArcSource final : public ArcSource {
 public:
  explicit ChecksummingArcSource(ArcSource* source) : source_(source) {}

  rocksdb::Status Scan(Direction side, ArcRun* run) override;
  uint64_t expected_arcs() const override { return source_->expected_arcs(); }
  size_t memory_bytes() const override { return source_->memory_bytes(); }

  // Corruption unless the base, which is in the store, has just those arcs.
  rocksdb::Status Compare(const Store& store, const Base& base,
                          const ProgressCallback& progress) const;

 private:
  ArcSource* const source_;
  std::array<uint64_t, 2> hashes_{};
};

}  // namespace tilegraph
