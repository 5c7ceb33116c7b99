#include "tools/formats/documents/graph_document.h"

#include <algorithm>
#include <charconv>
#include <unordered_set>

#include <fmt/core.h>

#include "tools/formats/input/encoding.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

// Written in the one way in which it would be printed, so that nothing is lost.
bool IsPlainNumber(std::string_view id) {
  return ParseCount(id) && (id.size() == 1 || id[0] != '0');
}

// `name` stands between & and ;.
bool AppendEntity(std::string_view name, std::string* text) {
  constexpr std::pair<std::string_view, char> kNamed[] = {
      {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
  for (const auto& [known, character] : kNamed) {
    if (name == known) return AppendUtf8(static_cast<uint32_t>(character), text);
  }
  if (!name.starts_with('#')) return false;
  const bool hex = name.starts_with("#x");
  uint32_t code_point = 0;
  const auto [end, error] =
      std::from_chars(name.begin() + (hex ? 2 : 1), name.end(), code_point, hex ? 16 : 10);
  return error == std::errc() && end == name.end() && AppendUtf8(code_point, text);
}

}  // namespace

std::string GraphDocument::AddVertex(std::string_view id, std::string_view label) {
  ids_are_numbers_ &= IsPlainNumber(id);
  has_labels_ |= !label.empty() && label != id;
  return Keep(kVertices, id, label.size() <= kMaxNameBytes ? label : "");
}

std::string GraphDocument::AddEdge(std::string_view source, std::string_view target,
                                   std::optional<bool> undirected) {
  if (target.empty()) return IdProblem(target);
  if (std::string problem = properties().CheckEdgeKey(); !problem.empty()) return problem;
  ids_are_numbers_ &= IsPlainNumber(source) && IsPlainNumber(target);
  return Keep(!undirected   ? kPlainEdges
              : *undirected ? kUndirectedEdges
                            : kDirectedEdges,
              source, target);
}

std::string GraphDocument::Keep(Stream stream, std::string_view first, std::string_view second) {
  const bool is_raw = file_.options.encoding == kBytesEncoding;
  std::string problem = CheckName(first, is_raw);
  if (problem.empty() && !second.empty()) problem = CheckName(second, is_raw);
  if (!problem.empty()) return problem;
  ++records_[stream];
  if (status_.ok())
    status_ = spool_.Append(
        stream, {first, second, stream == kVertices ? std::string_view() : properties().record()});
  return {};
}

// Gives why the labels cannot stand for the vertices, if they cannot.
std::string GraphDocument::CollectLabels(const DocumentMetadata& metadata) {
  std::string problem;
  if (records_[kVertices] < metadata.declared.count) problem = "not all vertices have one";
  std::unordered_set<std::string_view> taken;
  status_ = spool_.Replay(kVertices, [&](const Spool::Record& record) {
    const auto& [id, label, unused] = record;
    if (!problem.empty()) return Status::OK();
    const auto [entry, is_new] = labels_.emplace(id, label);
    if (!is_new) {
      problem = fmt::format("vertex {} is declared twice", Excerpt(id));
    } else if (label.empty()) {
      problem = fmt::format("vertex {} has none", Excerpt(id));
    } else if (!taken.insert(entry->second).second) {
      problem = fmt::format("two vertices have {}", Excerpt(label));
    }
    return Status::OK();
  });
  if (!problem.empty()) labels_.clear();
  return problem;
}

Status GraphDocument::ChooseLabels(const DocumentMetadata& metadata) {
  const std::optional<bool> requested = file_.options.labels;
  if (!has_labels_) return Status::OK();
  if (!requested.value_or(metadata.prefers_labels)) {
    if (!requested) collector_->Remark("ignored the labels (--labels yes takes them for the ids)");
    return Status::OK();
  }
  const std::string problem = CollectLabels(metadata);
  RETURN_IF_FAILED(status_);
  if (!problem.empty()) {
    if (requested)
      return file_.input->Error("the labels cannot stand for the ids, since " + problem);
    collector_->Remark("ignored the labels, since " + problem);
    return Status::OK();
  }
  ids_are_numbers_ =
      std::ranges::all_of(labels_, [](const auto& entry) { return IsPlainNumber(entry.second); });
  if (!requested) collector_->Remark("took the labels for the ids (--labels no keeps the numbers)");
  return Status::OK();
}

// Sets `number` only in a graph of numbers.
Status GraphDocument::Resolve(std::string_view id, std::string_view* name, VertexId* number) const {
  *name = id;
  if (!labels_.empty()) {
    const auto entry = labels_.find(std::string(id));
    if (entry == labels_.end()) {
      return file_.input->Error(fmt::format(
          "an edge ends at {}, which is not declared and so has no label; pass --labels no",
          Excerpt(id)));
    }
    *name = entry->second;
  }
  if (collector_->shape().ids == IdKind::kName) return Status::OK();
  const ParsedId parsed = ParseId(*name);
  *number = parsed.value;
  if (parsed.has_value()) return Status::OK();
  return file_.input->Error(
      fmt::format("{}, and this graph's ids are numbers{}", IdProblem(*name),
                  labels_.empty() ? "" : "; --labels no takes the file's ids, and not its labels"));
}

Status GraphDocument::GiveVertices(const DocumentMetadata& metadata) {
  VertexId least = UINT64_MAX;
  VertexId largest = 0;
  RETURN_IF_FAILED(spool_.Replay(kVertices, [&](const Spool::Record& record) {
    std::string_view name;
    VertexId number = 0;
    RETURN_IF_FAILED(Resolve(record[0], &name, &number));
    if (collector_->shape().ids == IdKind::kName) collector_->AddName(name);
    least = std::min(least, number);
    largest = std::max(largest, number);
    return collector_->status();
  }));
  // A graph of numbers can store a range of vertices, and no other set.
  if (labels_.empty() && metadata.declared.count > 0) {
    collector_->Declare(metadata.declared);
  } else if (records_[kVertices] > 0 && largest - least == records_[kVertices] - 1) {
    collector_->Declare({least, records_[kVertices]});
  } else if (collector_->shape().ids == IdKind::kNumber && records_[kVertices] > 0) {
    uint64_t count = 0;
    RETURN_IF_FAILED(CountIsolatedVertices(&count));
    if (count == 0) return Status::OK();
    collector_->Remark(fmt::format(
        "dropped {} isolated {}, since the ids are not consecutive (--ids name keeps all vertices)",
        count, count == 1 ? "vertex" : "vertices"));
  }
  return Status::OK();
}

Status GraphDocument::CountIsolatedVertices(uint64_t* count) const {
  std::unordered_set<VertexId> isolated;
  for (const Stream stream : {kVertices, kPlainEdges, kDirectedEdges, kUndirectedEdges}) {
    RETURN_IF_FAILED(spool_.Replay(stream, [&](const Spool::Record& record) {
      std::string_view name;
      VertexId vertex = 0;
      RETURN_IF_FAILED(Resolve(record[0], &name, &vertex));
      if (stream == kVertices) {
        isolated.insert(vertex);
        return Status::OK();
      }
      isolated.erase(vertex);
      RETURN_IF_FAILED(Resolve(record[1], &name, &vertex));
      isolated.erase(vertex);
      return Status::OK();
    }));
  }
  *count = isolated.size();
  return Status::OK();
}

Status GraphDocument::GiveEdges(Stream stream, bool undirected) {
  collector_->SetUndirected(undirected);
  return spool_.Replay(stream, [this](const Spool::Record& record) {
    auto [source, target, values] = record;
    properties().RestoreRecord(values);
    Edge edge = {};
    RETURN_IF_FAILED(Resolve(source, &source, &edge.source));
    RETURN_IF_FAILED(Resolve(target, &target, &edge.target));
    if (collector_->shape().ids == IdKind::kName) {
      collector_->AddNamed(source, target);
    } else {
      collector_->Add(edge.source, edge.target);
    }
    return collector_->status();
  });
}

Status GraphDocument::Finish(const DocumentMetadata& metadata) {
  RETURN_IF_FAILED(status_);
  RETURN_IF_FAILED(ChooseLabels(metadata));
  const uint64_t undirected =
      records_[kUndirectedEdges] + (metadata.undirected ? records_[kPlainEdges] : 0);
  const uint64_t directed =
      records_[kDirectedEdges] + (metadata.undirected ? 0 : records_[kPlainEdges]);
  const GraphShape shape = {
      directed == 0 && (undirected > 0 || metadata.undirected),
      ids_are_numbers_ && !metadata.has_names ? IdKind::kNumber : IdKind::kName};
  RETURN_IF_FAILED(collector_->StartFile(*file_.input, {metadata.format, metadata.columns, shape}));
  if (undirected > 0 && !collector_->shape().undirected) {
    collector_->Remark("undirected edges read both ways");
  }
  RETURN_IF_FAILED(GiveVertices(metadata));
  RETURN_IF_FAILED(GiveEdges(kPlainEdges, metadata.undirected));
  RETURN_IF_FAILED(GiveEdges(kDirectedEdges, false));
  return GiveEdges(kUndirectedEdges, true);
}

std::string DecodeEntities(std::string_view text) {
  constexpr size_t kLongestEntity = 10;
  std::string decoded;
  for (size_t at = 0; at < text.size(); ++at) {
    const size_t size = text[at] == '&' ? text.substr(at + 1, kLongestEntity).find(';') : text.npos;
    if (size != text.npos && AppendEntity(text.substr(at + 1, size), &decoded)) {
      at += size + 1;
    } else {
      decoded += text[at];
    }
  }
  return decoded;
}

}  // namespace tilegraph::tools
