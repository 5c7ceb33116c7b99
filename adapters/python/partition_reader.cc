#include "partition_reader.h"

#include <algorithm>
#include <bit>

#include <nanobind/stl/vector.h>

#include "call.h"
#include "values.h"

namespace tilegraph::python {
namespace {

using rocksdb::Status;

// Spark SQL's pmod(hash(shiftrightunsigned(vertex, 6)), partition_count), where hash() is
// MurmurHash3_x86_32 with seed 42. Adjacent rows compress together, so runs of 64 ids stay
// together.
size_t FindPartition(VertexId vertex, size_t partition_count) {
  const uint64_t key = vertex >> 6;
  uint32_t hash = 42;
  for (const uint64_t block : {key, key >> 32}) {
    hash ^= std::rotl(static_cast<uint32_t>(block) * 0xcc9e2d51, 15) * 0x1b873593;
    hash = std::rotl(hash, 13) * 5 + 0xe6546b64;
  }
  hash ^= uint32_t{sizeof key};
  hash = (hash ^ hash >> 16) * 0x85ebca6b;
  hash = (hash ^ hash >> 13) * 0xc2b2ae35;
  const auto divisor = static_cast<int32_t>(partition_count);
  const int32_t remainder = static_cast<int32_t>(hash ^ hash >> 16) % divisor;
  return static_cast<size_t>(remainder < 0 ? remainder + divisor : remainder);
}

Status OpenGraphReader(const GraphView& view, const std::optional<RangeFilter>& filter,
                       std::unique_ptr<AdjacencyReader>* reader) {
  std::unique_ptr<GraphReader> opened;
  RETURN_IF_ERROR(filter ? GraphReader::Open(view.graph(), view.view(), *filter, &opened)
                         : GraphReader::Open(view.graph(), view.view(), &opened));
  *reader = std::move(opened);
  return Status::OK();
}

// One partition's part of a batch of vertices.
struct PartitionBatch {
  std::vector<VertexId> vertices;
  std::vector<size_t> positions;  // In the whole batch.
  VertexLists lists;
};

// Gives `selector` the positions of the whole batch, so that partitioning changes no sample.
class PositionMapper final : public IndexSelector {
 public:
  PositionMapper(IndexSelector* selector, std::span<const size_t> positions)
      : selector_(*selector), positions_(positions) {}

  void SelectIndexes(size_t position, uint64_t degree, std::span<uint64_t> indexes) override {
    selector_.SelectIndexes(positions_[position], degree, indexes);
  }

 private:
  IndexSelector& selector_;
  const std::span<const size_t> positions_;
};

class PartitionReader final : public AdjacencyReader {
 public:
  PartitionReader(const PartitionSet& partitions, const std::optional<RangeFilter>& filter)
      : partitions_(partitions),
        filter_(filter),
        batches_(partitions.forward.size()),
        readers_(2 * batches_.size()) {}

  GraphKind kind() const override { return partitions_.kind; }

  Status ReadNeighbors(std::span<const VertexId> vertices, Direction direction, size_t limit,
                       VertexLists* lists) override {
    RETURN_IF_ERROR(Scatter(vertices, direction, [&](AdjacencyReader* reader, auto* batch) {
      return reader->ReadNeighbors(batch->vertices, Direction::kOut, limit, &batch->lists);
    }));
    GatherLists(lists);
    return Status::OK();
  }

  Status ReadDegrees(std::span<const VertexId> vertices, Direction direction,
                     std::vector<uint64_t>* degrees) override {
    degrees->assign(vertices.size(), 0);
    std::vector<uint64_t> part;
    return Scatter(vertices, direction, [&](AdjacencyReader* reader, auto* batch) {
      RETURN_IF_ERROR(reader->ReadDegrees(batch->vertices, Direction::kOut, &part));
      for (size_t i = 0; i < part.size(); ++i) (*degrees)[batch->positions[i]] = part[i];
      return Status::OK();
    });
  }

  Status SelectNeighbors(std::span<const VertexId> vertices, Direction direction, size_t count,
                         IndexSelector* selector, VertexLists* lists) override {
    RETURN_IF_ERROR(Scatter(vertices, direction, [&](AdjacencyReader* reader, auto* batch) {
      PositionMapper mapper(selector, batch->positions);
      return reader->SelectNeighbors(batch->vertices, Direction::kOut, count, &mapper,
                                     &batch->lists);
    }));
    GatherLists(lists);
    return Status::OK();
  }

 private:
  // Calls `read(AdjacencyReader*, PartitionBatch*)` for each partition that has one of `vertices`.
  template <typename Read>
  Status Scatter(std::span<const VertexId> vertices, Direction direction, Read read) {
    const bool is_reversed = direction == Direction::kIn && kind() != GraphKind::kUndirected;
    if (is_reversed && partitions_.reversed.empty()) {
      return Status::NotSupported("the partitioned graph is out-only, and has no in-edges");
    }
    for (PartitionBatch& batch : batches_) {
      batch.vertices.clear();
      batch.positions.clear();
    }
    routes_.clear();
    for (const VertexId vertex : vertices) {
      PartitionBatch& batch = batches_[FindPartition(vertex, batches_.size())];
      batch.positions.push_back(routes_.size());
      routes_.emplace_back(&batch.lists, batch.vertices.size());
      batch.vertices.push_back(vertex);
    }
    for (size_t i = 0; i < batches_.size(); ++i) {
      if (batches_[i].vertices.empty()) continue;
      std::unique_ptr<AdjacencyReader>& reader = readers_[2 * i + (is_reversed ? 1 : 0)];
      if (reader == nullptr) {
        const GraphView& view = (is_reversed ? partitions_.reversed : partitions_.forward)[i];
        RETURN_IF_ERROR(OpenGraphReader(view, filter_, &reader));
      }
      RETURN_IF_ERROR(read(reader.get(), &batches_[i]));
    }
    return Status::OK();
  }

  void GatherLists(VertexLists* lists) const {
    lists->Clear();
    for (const auto& [source, index] : routes_) lists->Append((*source)[index]);
  }

  const PartitionSet& partitions_;
  const std::optional<RangeFilter>& filter_;
  std::vector<PartitionBatch> batches_;
  std::vector<std::unique_ptr<AdjacencyReader>> readers_;      // Opened on first use.
  std::vector<std::pair<const VertexLists*, size_t>> routes_;  // For each vertex of the batch.
};

size_t ToPartitionCount(uint64_t count) {
  if (count == 0 || count > INT32_MAX) {
    RaiseError("InvalidArgumentError", "the partition count must be from 1 to 2**31 - 1");
  }
  return count;
}

nb::object FindPartitionArray(const IdArray& vertices, uint64_t count) {
  const size_t partition_count = ToPartitionCount(count);
  std::vector<uint64_t> indexes(vertices.size());
  std::ranges::transform(ToSpan(vertices), indexes.begin(),
                         [=](VertexId vertex) { return FindPartition(vertex, partition_count); });
  return ToCountArray(std::move(indexes));
}

GraphView JoinPartitions(uint8_t kind, std::vector<GraphView> forward,
                         std::vector<GraphView> reversed) {
  GraphView view = forward.at(0);
  view.partitions = std::make_shared<PartitionSet>(
      PartitionSet{static_cast<GraphKind>(kind), std::move(forward), std::move(reversed)});
  return view;
}

}  // namespace

Status OpenAdjacencyReader(const GraphView& view, const std::optional<RangeFilter>& filter,
                           std::unique_ptr<AdjacencyReader>* reader) {
  if (view.partitions == nullptr) return OpenGraphReader(view, filter, reader);
  *reader = std::make_unique<PartitionReader>(*view.partitions, filter);
  return Status::OK();
}

void BindPartitions(nb::module_& module) {
  module.def("find_partitions", FindPartitionArray, nb::arg().noconvert(), nb::arg())
      .def(
          "find_partition",
          [](nb::handle vertex, uint64_t count) {
            return FindPartition(ToUnsigned(vertex, "vertex"), ToPartitionCount(count));
          },
          nb::arg().none(), nb::arg())
      .def("join_partitions", JoinPartitions);
}

}  // namespace tilegraph::python
