// Converts arguments from Python, and results to NumPy arrays.

#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "tilegraph/adjacency.h"

namespace tilegraph::python {

namespace nb = nanobind;

using IdArray = nb::ndarray<const uint64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

inline std::span<const VertexId> ToSpan(const IdArray& ids) { return {ids.data(), ids.size()}; }

// Takes an integer from 0 to 2^64 - 1, and neither a bool nor a float. Errors name `parameter`.
uint64_t ToUnsigned(nb::handle value, const char* parameter);

// The same, with None for no limit.
inline uint64_t ToLimit(nb::handle value, const char* parameter) {
  return value.is_none() ? UINT64_MAX : ToUnsigned(value, parameter);
}

Direction ToDirection(nb::handle direction);

// Names are str or bytes. Bytes that are not UTF-8 are escaped in a str as os.fsdecode() does it.
std::string ToName(nb::handle name);
nb::object ToNameObject(std::string_view name);

// None, or a tuple of a property's name and two bounds, each None or a value as it is stored. The
// result points into `filter`.
std::optional<RangeFilter> ToRangeFilter(const Graph& graph, nb::handle filter);

void ImportNumpy();

// Arrays of uint64, of int64, and of str.
nb::object ToIdArray(std::vector<VertexId>&& ids);
nb::object ToCountArray(std::vector<uint64_t>&& counts);
nb::object ToNameArray(std::span<const std::string> names);

// Offsets and vertices.
inline nb::tuple ToArrayPair(VertexLists&& lists) {
  return nb::make_tuple(ToCountArray(std::move(lists.offsets)),
                        ToIdArray(std::move(lists.vertices)));
}

}  // namespace tilegraph::python
