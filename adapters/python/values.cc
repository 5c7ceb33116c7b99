#include "values.h"

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <algorithm>

#include <fmt/core.h>
#include <numpy/arrayobject.h>

#include "call.h"

namespace tilegraph::python {
namespace {

[[noreturn]] void RaiseTypeError(const char* parameter, const char* expected, nb::handle value) {
  throw nb::type_error(
      fmt::format("{} must be {}, not {}", parameter, expected, nb::inst_name(value).c_str())
          .c_str());
}

nb::object TakeNewObject(PyObject* object) {
  if (object == nullptr) throw nb::python_error();
  return nb::steal(object);
}

PyArrayObject* AsNumpyArray(nb::handle array) {
  return reinterpret_cast<PyArrayObject*>(array.ptr());
}

// NumPy's own C API makes an array several times faster than nb::ndarray, which matters for a point
// query.
nb::object ToWordArray(std::vector<uint64_t>&& words, int type) {
  constexpr npy_intp kMaxCopiedWords = 512;
  auto size = static_cast<npy_intp>(words.size());
  if (size <= kMaxCopiedWords) {
    nb::object array = TakeNewObject(PyArray_SimpleNew(1, &size, type));
    std::ranges::copy(words, static_cast<uint64_t*>(PyArray_DATA(AsNumpyArray(array))));
    return array;
  }
  auto* const owned = new std::vector<uint64_t>(std::move(words));
  nb::capsule owner(
      owned, [](void* pointer) noexcept { delete static_cast<std::vector<uint64_t>*>(pointer); });
  nb::object array = TakeNewObject(PyArray_SimpleNewFromData(1, &size, type, owned->data()));
  if (PyArray_SetBaseObject(AsNumpyArray(array), owner.release().ptr()) != 0) {
    throw nb::python_error();
  }
  return array;
}

PropertyValue ToStoredValue(nb::handle value, PropertyType type) {
  if (value.is_none()) return {};
  if (type == PropertyType::kBool) return nb::cast<bool>(value);
  if (type == PropertyType::kInt64) return nb::cast<int64_t>(value);
  if (type == PropertyType::kFloat64) return nb::cast<double>(value);
  if (type == PropertyType::kTimestamp) return Timestamp{nb::cast<int64_t>(value)};
  const auto bytes = nb::cast<nb::bytes>(value);
  const std::string_view text(bytes.c_str(), bytes.size());
  return type == PropertyType::kString ? PropertyValue(text) : Bytes{text};
}

}  // namespace

uint64_t ToUnsigned(nb::handle value, const char* parameter) {
  if (PyBool_Check(value.ptr()) || PyIndex_Check(value.ptr()) == 0) {
    RaiseTypeError(parameter, "an integer", value);
  }
  const nb::object integer = TakeNewObject(PyNumber_Index(value.ptr()));
  const uint64_t number = PyLong_AsUnsignedLongLong(integer.ptr());
  if (number != UINT64_MAX || PyErr_Occurred() == nullptr) return number;
  PyErr_Clear();
  RaiseError("InvalidArgumentError", fmt::format("{} must be from 0 to 2**64 - 1, not {}",
                                                 parameter, nb::repr(integer).c_str()));
}

Direction ToDirection(nb::handle direction) {
  if (nb::isinstance<nb::str>(direction)) {
    if (PyUnicode_CompareWithASCIIString(direction.ptr(), "out") == 0) return Direction::kOut;
    if (PyUnicode_CompareWithASCIIString(direction.ptr(), "in") == 0) return Direction::kIn;
  }
  RaiseError("InvalidArgumentError",
             fmt::format("direction must be 'out' or 'in', not {}", nb::repr(direction).c_str()));
}

std::string ToName(nb::handle name) {
  nb::object encoded = nb::borrow(name);
  if (nb::isinstance<nb::str>(name)) {
    encoded = TakeNewObject(PyUnicode_AsEncodedString(name.ptr(), "utf-8", "surrogateescape"));
  }
  if (!nb::isinstance<nb::bytes>(encoded)) RaiseTypeError("a name", "str or bytes", name);
  const auto bytes = nb::borrow<nb::bytes>(encoded);
  return {bytes.c_str(), bytes.size()};
}

nb::object ToNameObject(std::string_view name) {
  return TakeNewObject(
      PyUnicode_DecodeUTF8(name.data(), static_cast<Py_ssize_t>(name.size()), "surrogateescape"));
}

std::optional<RangeFilter> ToRangeFilter(const Graph& graph, nb::handle filter) {
  if (filter.is_none()) return std::nullopt;
  const auto fields = nb::cast<nb::tuple>(filter);
  RangeFilter result{ToName(fields[0])};
  const Schema schema = graph.schema();
  // The library reports an unknown name.
  if (const std::optional<size_t> index = schema.FindProperty(result.column)) {
    result.min = ToStoredValue(fields[1], schema.properties[*index].type);
    result.max = ToStoredValue(fields[2], schema.properties[*index].type);
  }
  return result;
}

void ImportNumpy() {
  if (_import_array() < 0) throw nb::python_error();
}

nb::object ToIdArray(std::vector<VertexId>&& ids) {
  return ToWordArray(std::move(ids), NPY_UINT64);
}

nb::object ToCountArray(std::vector<uint64_t>&& counts) {
  return ToWordArray(std::move(counts), NPY_INT64);
}

nb::object ToNameArray(std::span<const std::string> names) {
  auto size = static_cast<npy_intp>(names.size());
  nb::object array = TakeNewObject(PyArray_SimpleNew(1, &size, NPY_OBJECT));
  auto** element = static_cast<PyObject**>(PyArray_DATA(AsNumpyArray(array)));
  for (const std::string& name : names) *element++ = ToNameObject(name).release().ptr();
  return array;
}

}  // namespace tilegraph::python
