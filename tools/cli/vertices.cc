#include "tools/cli/vertices.h"

#include <vector>

#include "tilegraph/names.h"
#include "tools/formats/numbers.h"
#include "tools/formats/table/row.h"

namespace tilegraph::tools {

Status ParseVertexNumber(const std::string& text, VertexId* vertex) {
  const ParsedId id = ParseId(text);
  *vertex = id.value;
  if (!id.has_value()) return Status::InvalidArgument(IdProblem(text));
  if (text != std::to_string(id.value)) {
    Notice(fmt::format(
        "read {} as the number {}; only a graph made with --ids name keeps it as written",
        Excerpt(text), id.value));
  }
  return Status::OK();
}

std::string StoredName(const Graph& graph, const std::string& text) {
  Row row;
  std::string_view rest = text;
  if (!text.starts_with('"') || !row.Split(&rest, {}).empty() || row.width() != 1) return text;
  const std::string unquoted(row[0]);
  VertexId unused = 0;
  const bool only_unquoted = FindVertex(graph, {}, text, &unused).IsNotFound() &&
                             FindVertex(graph, {}, unquoted, &unused).ok();
  return only_unquoted ? unquoted : text;
}

Status ResolveVertex(const Graph& graph, const std::string& text, std::optional<VertexId>* vertex) {
  if (graph.ids() == IdKind::kNumber) return ParseVertexNumber(text, &vertex->emplace());
  Status status = FindVertex(graph, {}, StoredName(graph, text), &vertex->emplace());
  if (!status.IsNotFound()) return status;
  vertex->reset();
  Notice("the graph has no vertex named " + Excerpt(text));
  return Status::OK();
}

Status ResolveEdge(const Graph& graph, const std::string& source, const std::string& target,
                   std::optional<Edge>* edge) {
  std::optional<VertexId> from;
  std::optional<VertexId> to;
  RETURN_IF_FAILED(ResolveVertex(graph, source, &from));
  RETURN_IF_FAILED(ResolveVertex(graph, target, &to));
  *edge = from && to ? std::optional<Edge>({*from, *to}) : std::nullopt;
  return Status::OK();
}

NameLookup NewNameLookup(const Graph& graph) {
  if (graph.ids() == IdKind::kNumber) return nullptr;
  // Ids are dense, so each of the first million has a slot of its own.
  constexpr size_t kMostSlots = size_t{1} << 20;
  constexpr size_t kLongestCachedName = 100;
  struct Slot {
    VertexId vertex = 0;
    std::string name;
  };
  return [&graph, slots = std::vector<Slot>()](VertexId vertex, std::string* name) mutable {
    const size_t index = vertex % kMostSlots;
    if (index >= slots.size()) slots.resize(index + 1);
    Slot& slot = slots[index];
    if (slot.vertex == vertex && !slot.name.empty()) {
      *name = slot.name;
      return Status::OK();
    }
    RETURN_IF_FAILED(FindName(graph, {}, vertex, name));
    if (name->size() <= kLongestCachedName) slot = {vertex, *name};
    return Status::OK();
  };
}

}  // namespace tilegraph::tools
