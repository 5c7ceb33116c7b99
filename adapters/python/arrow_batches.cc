#include "arrow_batches.h"

#include <array>
#include <memory>

#include <fmt/core.h>

#include "call.h"
#include "graph_view.h"
#include "values.h"

namespace tilegraph::python {
namespace {

// The layout is fixed by https://arrow.apache.org/docs/format/CDataInterface.html.
struct ArrowArray {
  int64_t length;
  int64_t null_count;
  int64_t offset;
  int64_t n_buffers;
  int64_t n_children;
  const void** buffers;
  ArrowArray** children;
  ArrowArray* dictionary;
  void (*release)(ArrowArray*);
  void* private_data;
};

constexpr const char* kArrayCapsuleName = "arrow_array";

class ColumnView {
 public:
  explicit ColumnView(const ArrowArray& array)
      : array_(array), offset_(static_cast<size_t>(array.offset)) {}

  size_t size() const { return static_cast<size_t>(array_.length); }
  bool may_have_nulls() const { return array_.null_count != 0 && array_.buffers[0] != nullptr; }

  // Buffer 0 has the validity bits, and buffer 1 the values of a bool.
  bool GetBit(size_t buffer, size_t index) const {
    index += offset_;
    return (static_cast<const uint8_t*>(array_.buffers[buffer])[index / 8] >> index % 8 & 1) != 0;
  }

  std::span<const uint64_t> GetWords() const {
    return {static_cast<const uint64_t*>(array_.buffers[1]) + offset_, size()};
  }

  std::string_view GetBytes(size_t index) const {
    const uint64_t* const offsets = GetWords().data() + index;
    return {static_cast<const char*>(array_.buffers[2]) + offsets[0], offsets[1] - offsets[0]};
  }

 private:
  const ArrowArray& array_;
  const size_t offset_;
};

void CopyColumn(const ColumnView& source, PropertyColumn* column) {
  const PropertyType type = column->property().type;
  if (!HasVariableSize(type) && type != PropertyType::kBool && !source.may_have_nulls()) {
    return column->AppendWords(source.GetWords());
  }
  for (size_t i = 0; i < source.size(); ++i) {
    if (source.may_have_nulls() && !source.GetBit(0, i)) {
      column->AppendNull();
    } else if (HasVariableSize(type)) {
      column->AppendBytes(source.GetBytes(i));
    } else {
      column->AppendWord(type == PropertyType::kBool ? source.GetBit(1, i) : source.GetWords()[i]);
    }
  }
}

// The private_data of an exported array. A consumer may release a child after its parent.
struct ArrayStorage {
  std::shared_ptr<const ExportedBatch> batch;
  std::vector<const void*> buffers;
  std::vector<ArrowArray> children = {};
  std::vector<ArrowArray*> child_pointers = {};
};

void ReleaseArray(ArrowArray* array) {
  const std::unique_ptr<ArrayStorage> storage(static_cast<ArrayStorage*>(array->private_data));
  for (ArrowArray& child : storage->children) {
    if (child.release != nullptr) child.release(&child);
  }
  array->release = nullptr;
}

ArrowArray MakeArray(ArrayStorage&& contents, size_t null_count) {
  auto* const storage = new ArrayStorage(std::move(contents));
  for (ArrowArray& child : storage->children) storage->child_pointers.push_back(&child);
  return {.length = static_cast<int64_t>(storage->batch->table.size()),
          .null_count = static_cast<int64_t>(null_count),
          .offset = 0,
          .n_buffers = std::ssize(storage->buffers),
          .n_children = std::ssize(storage->children),
          .buffers = storage->buffers.data(),
          .children = storage->child_pointers.data(),
          .dictionary = nullptr,
          .release = ReleaseArray,
          .private_data = storage};
}

}  // namespace

ImportedBatch::ImportedBatch(nb::handle batch, IdKind ids, const Schema& schema)
    : capsules_(batch.attr("__arrow_c_array__")()) {
  const auto* const array =
      static_cast<const ArrowArray*>(PyCapsule_GetPointer(capsules_[1].ptr(), kArrayCapsuleName));
  if (array == nullptr) throw nb::python_error();
  const nb::object column_names = batch.attr("schema").attr("names");
  for (int64_t i = 2; i < array->n_children; ++i) {
    const size_t index = schema.FindProperty(ToName(column_names[i])).value();
    table.columns.emplace_back(schema.properties[index]);
  }

  const nb::gil_scoped_release released;
  const ColumnView sources(*array->children[0]);
  const ColumnView targets(*array->children[1]);
  if (ids == IdKind::kNumber) {
    table.sources.assign(sources.GetWords().begin(), sources.GetWords().end());
    table.targets.assign(targets.GetWords().begin(), targets.GetWords().end());
  } else {
    named_edges.resize(sources.size());
    for (size_t i = 0; i < sources.size(); ++i) {
      named_edges[i] = {sources.GetBytes(i), targets.GetBytes(i)};
    }
  }
  for (size_t i = 0; i < table.columns.size(); ++i) {
    CopyColumn(ColumnView(*array->children[i + 2]), &table.columns[i]);
  }
}

rocksdb::Status ExportedBatch::FindEndNames(const Graph& graph, const ReadView& view) {
  if (graph.ids() == IdKind::kNumber) return rocksdb::Status::OK();
  std::vector<std::string> found;
  for (const std::vector<VertexId>* ids : {&table.sources, &table.targets}) {
    RETURN_IF_ERROR(FindAllNames(graph, view, *ids, &found));
    PropertyColumn& column = names.emplace_back(Property{"name", PropertyType::kBytes});
    for (const std::string& name : found) column.AppendBytes(name);
  }
  return rocksdb::Status::OK();
}

nb::object ExportBatch(ExportedBatch&& batch) {
  const auto shared = std::make_shared<const ExportedBatch>(std::move(batch));
  ArrayStorage parent{shared, {nullptr}};
  if (shared->names.empty()) {
    for (const std::vector<VertexId>* ids : {&shared->table.sources, &shared->table.targets}) {
      parent.children.push_back(MakeArray({shared, {nullptr, ids->data()}}, 0));
    }
  }
  for (const std::vector<PropertyColumn>* columns : {&shared->names, &shared->table.columns}) {
    for (const PropertyColumn& column : *columns) {
      ArrayStorage child{shared, {column.validity_buffer(), column.word_buffer()}};
      if (HasVariableSize(column.property().type)) {
        child.buffers.push_back(column.byte_buffer().data());
      }
      parent.children.push_back(MakeArray(std::move(child), column.null_count()));
    }
  }
  return nb::capsule(new ArrowArray(MakeArray(std::move(parent), 0)), kArrayCapsuleName,
                     [](void* pointer) noexcept {
                       const std::unique_ptr<ArrowArray> array(static_cast<ArrowArray*>(pointer));
                       if (array->release != nullptr) array->release(array.get());
                     });
}

}  // namespace tilegraph::python
