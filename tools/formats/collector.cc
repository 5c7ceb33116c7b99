#include "tools/formats/collector.h"

#include <algorithm>

#include <fmt/format.h>

#include "tools/formats/input/encoding.h"
#include "tools/formats/numbers.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kBatchEdges = 8192;

// Keeps the summary to a line, however many files there are.
void AddOnce(std::string_view text, std::vector<std::string>* texts) {
  constexpr size_t kMaxTexts = 12;
  if (texts->size() < kMaxTexts && std::count(texts->begin(), texts->end(), text) == 0) {
    texts->emplace_back(text);
  }
}

// Most names need no further check. A + may belong to a rounded number.
bool IsPlainName(std::string_view name) {
  return !name.empty() && name.size() <= kMaxNameBytes &&
         std::ranges::none_of(name, [](char c) { return (c & 0x80) != 0 || c == '+'; });
}

}  // namespace

Collector::Collector(const ReaderOptions& options, EdgeSink* sink, ReadSummary* summary)
    : options_(options),
      sink_(sink),
      summary_(summary),
      properties_(options.properties),
      // An edge with properties is flushed before its record changes.
      batch_edges_(properties_.is_enabled() ? 1 : kBatchEdges),
      relations_(options.relation) {
  *summary = {};
  summary->shape = {options.undirected.value_or(false), options.ids.value_or(IdKind::kNumber)};
}

Status Collector::StartFile(const Input& file, const FileMetadata& metadata) {
  if (options_.needs_relations() && !metadata.has_relations) {
    return file.Error(fmt::format(
        "read as {}, it has no relations for {}; --columns S,T,R names a table's column of them",
        metadata.format, options_.split_relations ? "--split-relations" : "--relation"));
  }
  const GraphShape& stated = metadata.shape;
  const GraphShape effective = {options_.undirected.value_or(stated.undirected),
                                options_.ids.value_or(stated.ids),
                                stated.out_only && !options_.undirected.has_value()};
  if (!first_file_) {
    first_file_ = file.name();
    summary_->shape = effective;
    if (!properties_.is_enabled()) RETURN_IF_FAILED(sink_->Begin(effective));
  } else if (effective.undirected != shape().undirected) {
    return file.Error(fmt::format("it is {}directed, unlike {}; pass --directed or --undirected",
                                  effective.undirected ? "un" : "", *first_file_));
  }
  AddOnce(metadata.format, &summary_->formats);
  AddOnce(metadata.columns, &summary_->columns);
  has_raw_names_ = metadata.has_raw_names || options_.encoding == kBytesEncoding;
  properties_.ClearRecord();
  SetUndirected(stated.undirected);
  if (both_ways_) Remark("undirected edges read both ways");
  return status_;
}

std::string Collector::ParseVertex(const Field& field, VertexId* vertex) const {
  const bool is_kind_given = options_.ids.has_value();
  if (shape().ids == IdKind::kName) {
    if (!field.quoted && !is_kind_given && LooksRoundedBySpreadsheet(field.text)) {
      return IdProblem(field.text) + " (--ids name keeps it as a name)";
    }
    return CheckName(field.text, has_raw_names_);
  }
  const std::string_view text = field.text.substr(0, field.text.find(" #"));
  const ParsedId id = ParseId(text);
  *vertex = id.value;
  if (id.form == IdForm::kExact || (id.has_value() && is_kind_given)) return {};
  if (is_kind_given || text.empty()) return IdProblem(text);
  return IdProblem(text) + (id.has_value() ? "; --ids number drops them, --ids name keeps them"
                                           : " (--ids name reads all ids as names)");
}

std::string Collector::AddEdge(const Field& source, const Field& target) {
  if (shape().ids == IdKind::kName && IsPlainName(source.text) && IsPlainName(target.text)) {
    AddNamed(source.text, target.text);
    return {};
  }
  Edge edge = {};
  if (std::string problem = ParseVertex(source, &edge.source); !problem.empty()) return problem;
  if (std::string problem = ParseVertex(target, &edge.target); !problem.empty()) return problem;
  if (shape().ids == IdKind::kName) {
    AddNamed(source.text, target.text);
  } else {
    Add(edge.source, edge.target);
  }
  return {};
}

std::string Collector::AddVertex(const Field& vertex) {
  VertexId unused = 0;
  std::string problem = ParseVertex(vertex, &unused);
  if (problem.empty() && shape().ids == IdKind::kName) AddName(vertex.text);
  return problem;
}

bool Collector::SetRelation(std::string_view relation) {
  if (!relations_.Admit(relation)) return false;
  if (!options_.split_relations || relation_ == relation) return true;
  Flush();
  FlushNames();
  relation_ = relation;
  if (status_.ok()) status_ = sink_->SetRelation(relation);
  return true;
}

void Collector::AddNamed(std::string_view source, std::string_view target) {
  QueueNames(source, target);
  if (both_ways_ && source != target) QueueNames(target, source);
}

void Collector::AddName(std::string_view name) {
  FlushNames();
  if (status_.ok()) {
    status_ = properties_.is_enabled() ? properties_.Append(name, {}) : sink_->AddName(name);
  }
}

void Collector::Declare(const DeclaredVertices& vertices) {
  if (vertices.count == 0 || shape().ids == IdKind::kName) return;
  const DeclaredVertices before = summary_->declared.value_or(vertices);
  const VertexId first = std::min(before.first, vertices.first);
  const VertexId last =
      std::max(before.first + (before.count - 1), vertices.first + (vertices.count - 1));
  summary_->declared = {first, std::min(last - first, UINT64_MAX - 1) + 1};
}

void Collector::Remark(std::string_view remark) {
  if (!remark.empty()) AddOnce(remark, &summary_->remarks);
}

Status Collector::BadLine(const LineReader& lines, std::string_view problem) {
  if (!options_.skip_bad_lines) {
    return lines.Error(fmt::format("{}; --skip-bad-lines skips such lines", problem));
  }
  if (summary_->bad_lines++ == 0) summary_->first_bad_line = Describe(lines.Error(problem));
  return Status::OK();
}

Status Collector::Finish() {
  if (!first_file_ && !properties_.is_enabled()) return sink_->Begin(shape());
  Flush();
  FlushNames();
  if (relations_.count() > 1 && !options_.needs_relations()) {
    Remark(fmt::format("merged {}{} relations (--relation picks one)",
                       relations_.count() > kMostRelations ? "over " : "",
                       std::min(relations_.count(), kMostRelations)));
  }
  Remark(properties_.DescribeIgnoredColumns());
  RETURN_IF_FAILED(status_);
  RETURN_IF_FAILED(relations_.Finish());
  if (!properties_.is_enabled()) return Status::OK();
  const std::string problem = properties_.CheckColumns();
  if (!problem.empty()) return Status::InvalidArgument(first_file_.value_or("the input"), problem);
  RETURN_IF_FAILED(properties_.Replay(&summary_->shape, sink_));
  for (const Property& stored : options_.properties.stored.properties) {
    if (shape().schema.properties.empty() || shape().schema.FindProperty(stored.name)) continue;
    Remark(fmt::format("property {} is null on these edges", Excerpt(stored.name)));
  }
  return Status::OK();
}

void Collector::Flush() {
  if (shape().ids == IdKind::kName) {
    for (const Edge& edge : edges_) {
      QueueNames(std::to_string(edge.source), std::to_string(edge.target));
    }
  } else if (status_.ok() && !edges_.empty()) {
    summary_->edges += edges_.size();
    if (!properties_.is_enabled()) status_ = sink_->Add(edges_);
    for (size_t i = 0; properties_.is_enabled() && status_.ok() && i < edges_.size(); ++i) {
      status_ = properties_.Append(edges_[i]);
    }
  }
  edges_.clear();
}

void Collector::QueueNames(std::string_view source, std::string_view target) {
  if (properties_.is_enabled()) {
    ++summary_->edges;
    if (status_.ok()) status_ = properties_.Append(source, target);
    return;
  }
  const size_t bytes = source.size() + target.size();
  if (name_bytes_.size() + bytes > name_bytes_.capacity() || named_edges_.size() >= kBatchEdges) {
    FlushNames();
    name_bytes_.reserve(std::max(bytes, 4 * kMaxNameBytes));
  }
  const size_t start = name_bytes_.size();
  const std::string_view both = std::string_view(name_bytes_.append(source).append(target));
  named_edges_.push_back({both.substr(start, source.size()), both.substr(start + source.size())});
}

void Collector::FlushNames() {
  summary_->edges += named_edges_.size();
  if (status_.ok() && !named_edges_.empty()) status_ = sink_->AddNamed(named_edges_);
  named_edges_.clear();
  name_bytes_.clear();
}

std::string CheckName(std::string_view name, bool is_raw) {
  if (name.empty()) return IdProblem(name);
  if (name.size() > kMaxNameBytes) {
    return fmt::format("the name {} is longer than the limit of {} bytes", Excerpt(name),
                       kMaxNameBytes);
  }
  if (is_raw || IsUtf8(name)) return {};
  return "a name is not UTF-8; pass --encoding, such as --encoding windows-1252";
}

}  // namespace tilegraph::tools
