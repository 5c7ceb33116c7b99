// Codes a base's tiles as the options of a load and the store's policy want them.

#pragma once

#include "tilegraph/bulk_loader.h"
#include "tilegraph/policy.h"

namespace tilegraph {

rocksdb::Status CheckLoadOptions(const LoadOptions& options);

// Safe to use from many threads.
class TileEncoder {
 public:
  TileEncoder(const Store& store, std::string graph, const LoadOptions& options);

  // Appends the value of a tile with these arcs.
  rocksdb::Status Encode(std::span<const Edge> arcs, std::string* value) const;

 private:
  const std::string graph_;
  const std::optional<Codec> codec_;
  const std::shared_ptr<CompressionPolicy> policy_;
};

}  // namespace tilegraph
