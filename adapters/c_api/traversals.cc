#include <algorithm>
#include <cstring>

#include <fmt/core.h>

#include "adapters/c_api/handles.h"
#include "tilegraph/c_traversal.h"
#include "tilegraph/traversal.h"

struct tilegraph_reader_t {
  // The previous result may be this call's input, so the two alternate.
  tilegraph::NeighborhoodSample& StartResult() {
    tilegraph::NeighborhoodSample& result = results[++call_count % 2];
    result.levels.Clear();
    result.neighbors.Clear();
    return result;
  }

  tilegraph_graph_t owner;
  std::unique_ptr<tilegraph::GraphReader> reader;
  tilegraph::NeighborhoodSample results[2];
  size_t call_count = 0;
};

namespace tilegraph::c_api {
namespace {

tilegraph_vertex_lists_t ToVertexLists(const VertexLists& lists) {
  return {lists.size(), lists.offsets.data(), lists.vertices.data()};
}

Status ToTraversalOptions(const tilegraph_traversal_options_t* given, TraversalOptions* options) {
  if (given == nullptr) return Status::OK();
  if (given->max_hops != 0) options->max_hops = given->max_hops;
  if (given->max_vertices != 0) options->max_vertices = given->max_vertices;
  if (given->is_cancelled != nullptr) {
    options->progress = [given](std::string_view, uint64_t, uint64_t) {
      return given->is_cancelled(given->context) == 0
                 ? Status::OK()
                 : Status::Aborted("is_cancelled has cancelled the traversal");
    };
  }
  return ToDirection(given->direction, &options->direction);
}

Status ToFilterBound(const Property& property, const void* data, size_t size,
                     PropertyValue* bound) {
  if (data == nullptr) return Status::OK();
  const std::string_view bytes(static_cast<const char*>(data), size);
  const size_t expected_size = property.type == PropertyType::kBool ? 1 : sizeof(int64_t);
  if (!HasVariableSize(property.type) && size != expected_size) {
    return Status::InvalidArgument(
        fmt::format("a bound for the {} property \"{}\" has {} bytes, expected {}",
                    GetPropertyTypeName(property.type), property.name, size, expected_size));
  }
  switch (property.type) {
    case PropertyType::kBool:
      *bound = bytes[0] != 0;
      break;
    case PropertyType::kInt64:
      std::memcpy(&bound->emplace<int64_t>(), data, size);
      break;
    case PropertyType::kFloat64:
      std::memcpy(&bound->emplace<double>(), data, size);
      break;
    case PropertyType::kTimestamp:
      std::memcpy(&bound->emplace<Timestamp>().microseconds, data, size);
      break;
    case PropertyType::kString:
      *bound = bytes;
      break;
    case PropertyType::kBytes:
      *bound = Bytes{bytes};
      break;
  }
  return Status::OK();
}

// For FindShortestPath() and FindCommonNeighbors().
template <typename Find>
size_t FindForPair(Find find, tilegraph_reader_t* reader, VertexId first, VertexId second,
                   const tilegraph_traversal_options_t* given, const uint64_t** vertices,
                   char** errptr) {
  size_t count = 0;
  *vertices = nullptr;
  Guarded(errptr, [&] {
    TraversalOptions options;
    TILEGRAPH_RETURN_IF_ERROR(ToTraversalOptions(given, &options));
    std::vector<VertexId>& found = reader->StartResult().levels.vertices;
    TILEGRAPH_RETURN_IF_ERROR(find(reader->reader.get(), first, second, options, &found));
    *vertices = found.data();
    count = found.size();
    return Status::OK();
  });
  return count;
}

}  // namespace
}  // namespace tilegraph::c_api

using namespace tilegraph;
using namespace tilegraph::c_api;

tilegraph_reader_t* tilegraph_reader_open(tilegraph_graph_t* graph,
                                          const rocksdb_readoptions_t* options, char** errptr) {
  return NewHandle<tilegraph_reader_t>(errptr, [&](tilegraph_reader_t* handle) {
    handle->owner = *graph;
    return GraphReader::Open(*graph->graph, graph->View(options), &handle->reader);
  });
}

tilegraph_reader_t* tilegraph_reader_open_filtered(tilegraph_graph_t* graph,
                                                   const rocksdb_readoptions_t* options,
                                                   const char* column, const void* min,
                                                   size_t min_size, const void* max,
                                                   size_t max_size, char** errptr) {
  return NewHandle<tilegraph_reader_t>(errptr, [&](tilegraph_reader_t* handle) {
    if (column == nullptr) return Status::InvalidArgument("column is NULL");
    handle->owner = *graph;
    RangeFilter filter{column};
    const Schema schema = graph->graph->schema();
    // Open() reports an unknown column.
    if (const std::optional<size_t> index = schema.FindProperty(column)) {
      const Property& property = schema.properties[*index];
      TILEGRAPH_RETURN_IF_ERROR(ToFilterBound(property, min, min_size, &filter.min));
      TILEGRAPH_RETURN_IF_ERROR(ToFilterBound(property, max, max_size, &filter.max));
    }
    return GraphReader::Open(*graph->graph, graph->View(options), filter, &handle->reader);
  });
}

void tilegraph_reader_close(tilegraph_reader_t* reader) { delete reader; }

void tilegraph_read_neighbors(tilegraph_reader_t* reader, const uint64_t* vertices, size_t count,
                              int direction, size_t limit, tilegraph_vertex_lists_t* lists,
                              char** errptr) {
  *lists = {};
  Guarded(errptr, [&] {
    Direction side{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &side));
    VertexLists& result = reader->StartResult().neighbors;
    TILEGRAPH_RETURN_IF_ERROR(
        reader->reader->ReadNeighbors({vertices, count}, side, limit, &result));
    *lists = ToVertexLists(result);
    return Status::OK();
  });
}

void tilegraph_read_degrees(tilegraph_reader_t* reader, const uint64_t* vertices, size_t count,
                            int direction, uint64_t* degrees, char** errptr) {
  const bool succeeded = Guarded(errptr, [&] {
    Direction side{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &side));
    std::vector<uint64_t> result;
    TILEGRAPH_RETURN_IF_ERROR(reader->reader->ReadDegrees({vertices, count}, side, &result));
    std::ranges::copy(result, degrees);
    return Status::OK();
  });
  if (!succeeded) std::fill_n(degrees, count, 0);
}

void tilegraph_sample_neighbors(tilegraph_reader_t* reader, const uint64_t* vertices, size_t count,
                                int direction, size_t fanout, uint64_t seed,
                                tilegraph_vertex_lists_t* lists, char** errptr) {
  *lists = {};
  Guarded(errptr, [&] {
    Direction side{};
    TILEGRAPH_RETURN_IF_ERROR(ToDirection(direction, &side));
    VertexLists& result = reader->StartResult().neighbors;
    TILEGRAPH_RETURN_IF_ERROR(
        SampleNeighbors(reader->reader.get(), {vertices, count}, side, fanout, seed, &result));
    *lists = ToVertexLists(result);
    return Status::OK();
  });
}

void tilegraph_sample_neighborhood(tilegraph_reader_t* reader, const uint64_t* vertices,
                                   size_t count, const size_t* fanouts, size_t hop_count,
                                   uint64_t seed, const tilegraph_traversal_options_t* options,
                                   tilegraph_vertex_lists_t* levels,
                                   tilegraph_vertex_lists_t* neighbors, char** errptr) {
  *levels = *neighbors = {};
  Guarded(errptr, [&] {
    TraversalOptions converted;
    TILEGRAPH_RETURN_IF_ERROR(ToTraversalOptions(options, &converted));
    NeighborhoodSample& result = reader->StartResult();
    TILEGRAPH_RETURN_IF_ERROR(SampleNeighborhood(reader->reader.get(), {vertices, count},
                                                 {fanouts, hop_count}, seed, converted, &result));
    *levels = ToVertexLists(result.levels);
    *neighbors = ToVertexLists(result.neighbors);
    return Status::OK();
  });
}

void tilegraph_find_levels(tilegraph_reader_t* reader, const uint64_t* sources, size_t count,
                           const tilegraph_traversal_options_t* options,
                           tilegraph_vertex_lists_t* levels, char** errptr) {
  *levels = {};
  Guarded(errptr, [&] {
    TraversalOptions converted;
    TILEGRAPH_RETURN_IF_ERROR(ToTraversalOptions(options, &converted));
    VertexLists& result = reader->StartResult().levels;
    Status status = FindLevels(reader->reader.get(), {sources, count}, converted, &result);
    *levels = ToVertexLists(result);
    return status;
  });
}

size_t tilegraph_find_shortest_path(tilegraph_reader_t* reader, uint64_t source, uint64_t target,
                                    const tilegraph_traversal_options_t* options,
                                    const uint64_t** path, char** errptr) {
  return FindForPair(FindShortestPath, reader, source, target, options, path, errptr);
}

size_t tilegraph_find_common_neighbors(tilegraph_reader_t* reader, uint64_t first, uint64_t second,
                                       const tilegraph_traversal_options_t* options,
                                       const uint64_t** common, char** errptr) {
  return FindForPair(FindCommonNeighbors, reader, first, second, options, common, errptr);
}
