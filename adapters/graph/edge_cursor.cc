#include "adapters/graph/graph_impl.h"
#include "adapters/graph/graph_scanner.h"

namespace tilegraph {
namespace {

class BandCursor final : public EdgeCursor {
 public:
  BandCursor(std::unique_ptr<GraphScanner> scanner, bool upper_half_only)
      : scanner_(std::move(scanner)), upper_half_only_(upper_half_only) {}

  rocksdb::Status Next(std::span<const Edge>* edges) override {
    *edges = {};
    for (bool found = true; found && edges->empty();) {
      Band band;
      TILEGRAPH_RETURN_IF_ERROR(scanner_->Next(&band, &found));
      auto end = band.arcs.end();
      if (upper_half_only_) {
        end = band.arcs.begin();
        for (const Edge arc : band.arcs) {
          *end = arc;
          end += arc.source <= arc.target ? 1 : 0;
        }
      }
      *edges = {band.arcs.begin(), end};
    }
    return rocksdb::Status::OK();
  }

 private:
  const std::unique_ptr<GraphScanner> scanner_;
  const bool upper_half_only_;
};

}  // namespace

std::unique_ptr<EdgeCursor> NewBandCursor(std::unique_ptr<GraphScanner> scanner,
                                          bool upper_half_only) {
  return std::make_unique<BandCursor>(std::move(scanner), upper_half_only);
}

std::unique_ptr<EdgeCursor> GraphImpl::NewEdgeCursor(const ReadView& view,
                                                     const ScanOptions& options) const {
  return NewBandCursor(
      std::make_unique<GraphScanner>(*this, view, options.direction, options.first_source),
      kind() == GraphKind::kUndirected && !options.both_arcs);
}

}  // namespace tilegraph
