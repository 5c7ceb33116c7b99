#include <algorithm>

#include "adapters/graph/graph_impl.h"
#include "adapters/graph/view_reader.h"
#include "codec/tile/body_codec.h"

namespace tilegraph {
namespace {

class PagedNeighborCursor final : public NeighborCursor {
 public:
  PagedNeighborCursor(const GraphImpl& graph, const ReadView& view, VertexId vertex,
                      Direction direction)
      : graph_(graph), reader_(graph.NewReader(view)), vertex_(vertex), direction_(direction) {
    reader_.Pin();
  }

  void Seek(VertexId first) override { ReadPage({first, kFirstPage}); }
  bool Valid() const override { return position_ < page_.size(); }
  rocksdb::Status status() const override { return status_; }
  VertexId neighbor() const override { return page_[position_]; }

  void Next() override {
    if (++position_ == limit_ && page_.back() != codec::kMaxVertexId) {
      ReadPage({page_.back() + 1, std::min(limit_ * 4, kLargestPage)});
    }
  }

 private:
  // Pages grow, so that a short look is cheap and a long walk reads few.
  static constexpr size_t kFirstPage = 128;
  static constexpr size_t kLargestPage = size_t{1} << 15;

  void ReadPage(const NeighborRange& range) {
    status_ = graph_.ReadNeighbors(&reader_, vertex_, direction_, range, &page_);
    position_ = 0;
    limit_ = range.limit;
  }

  const GraphImpl& graph_;
  ViewReader reader_;
  const VertexId vertex_;
  const Direction direction_;
  std::vector<VertexId> page_;
  size_t position_ = 0;
  size_t limit_ = 0;
  rocksdb::Status status_;
};

}  // namespace

std::unique_ptr<NeighborCursor> GraphImpl::NewNeighborCursor(const ReadView& view, VertexId vertex,
                                                             Direction direction) const {
  return std::make_unique<PagedNeighborCursor>(*this, view, vertex, direction);
}

}  // namespace tilegraph
