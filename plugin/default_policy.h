#pragma once

#include "tilegraph/policy.h"

namespace tilegraph {

// The policy that PolicyOptions describe.
class DefaultPolicy final : public CompressionPolicy {
 public:
  static const char* kClassName() { return "tilegraph.DefaultPolicy"; }

  explicit DefaultPolicy(const PolicyOptions& options = {});

  const char* Name() const override { return kClassName(); }
  rocksdb::Status PrepareOptions(const rocksdb::ConfigOptions& config) override;

  Codec DeltaCodec(uint64_t changes) const override;
  Codec BodyCodec(const TileState& tile) const override;

 private:
  bool IsSettled(const TileState& tile) const;

  PolicyOptions options_;
};

}  // namespace tilegraph
