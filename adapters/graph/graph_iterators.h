// One state of a graph, held by iterators, so that it needs no snapshot and outlasts the host's.

#pragma once

#include <memory>

#include "adapters/graph/graph_impl.h"

namespace tilegraph {

class GraphIterators {
 public:
  GraphIterators(const GraphImpl& graph, const ReadView& view);

  GraphIterators(const GraphIterators&) = delete;
  GraphIterators& operator=(const GraphIterators&) = delete;

  // The rest may be used only if this is OK.
  const rocksdb::Status& status() const { return status_; }

  const Base& base() const { return *base_; }

  const std::shared_ptr<const Base>& shared_base() const { return base_; }

  // Each is for one user at a time. The first reaches the base's keys, and the second all others.
  rocksdb::Iterator* over_base() const { return over_base_.get(); }
  rocksdb::Iterator* over_live() const { return over_live_.get(); }

 private:
  rocksdb::Status Open(const GraphImpl& graph, const ReadView& view);

  const std::string base_end_;
  const std::string live_end_;
  const rocksdb::Slice base_bound_;
  const rocksdb::Slice live_bound_;
  std::unique_ptr<rocksdb::Iterator> over_base_;
  std::unique_ptr<rocksdb::Iterator> over_live_;
  std::shared_ptr<const Base> base_;
  rocksdb::Status status_;
};

}  // namespace tilegraph
