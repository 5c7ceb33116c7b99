#include "tools/formats/output/edge_writer.h"

#include <utility>

#include "tools/formats/edge_list.h"
#include "tools/formats/format.h"
#include "tools/formats/name_quoting.h"
#include "tools/formats/properties/value_text.h"

namespace tilegraph::tools {
namespace {

constexpr size_t kHeldBytes = size_t{1} << 20;  // More than import's sample.

// Whether import, seeing the start of the text, will guess all of it right.
bool ReadsAsWritten(std::string_view text, const std::set<std::string>& names, bool as_lists,
                    uint64_t edges) {
  EdgeList list;
  const ReadSummary& read = list.summary;
  return ParseEdgeList(text, {}, &list).ok() &&
         std::set(list.names.begin(), list.names.end()) == names && read.edges == edges &&
         read.formats.size() == 1 && !read.shape.undirected &&
         (read.columns[0] == "source 1, target 2" ||
          (as_lists && read.columns[0] == "source 1, targets from 2")) &&
         IsOneOf(read.formats[0], {"edge list", "adjacency lists"});
}

}  // namespace

EdgeWriter::EdgeWriter(Output* out, Style style, NameLookup names, std::vector<std::string> columns)
    : out_(out),
      style_(style),
      delimiter_(style == Style::kCsv   ? ','
                 : style == Style::kTsv ? '\t'
                                        : ' '),
      names_(std::move(names)),
      columns_(std::move(columns)) {
  if (delimiter_ == ' ') return;
  std::string header = fmt::format("source{}target", delimiter_);
  for (const std::string& column : columns_) AppendGuardedName(column, &(header += delimiter_));
  out->Write(header + '\n');
}

Status EdgeWriter::Write(const EdgeTable& table, size_t begin, size_t end) {
  std::vector<const PropertyColumn*> columns(columns_.size());
  for (size_t i = 0; i < columns.size(); ++i) columns[i] = table.FindColumn(columns_[i]);
  for (size_t row = begin; row < end; ++row) {
    RETURN_IF_FAILED(AppendVertex(table.sources[row]));
    text_ += delimiter_;
    RETURN_IF_FAILED(AppendVertex(table.targets[row]));
    for (const PropertyColumn* column : columns) {
      text_ += delimiter_;
      const PropertyValue value = column->GetValue(row);
      if (const auto* string = std::get_if<std::string_view>(&value)) {
        AppendGuardedString(*string, &text_);
      } else {
        AppendValueText(value, &text_);
      }
    }
    text_ += '\n';
    if (text_.size() >= kHeldBytes || row + 1 == end) Release();
  }
  return out_->status();
}

Status EdgeWriter::Write(std::span<const Edge> edges) {
  if (!names_ && style_ != Style::kAdjacency) {
    out_->WriteEdges(edges, delimiter_);
    return out_->status();
  }
  // A hub goes on in further rows, well within the limit on a line.
  constexpr size_t kLongestRow = size_t{16} << 20;
  for (const Edge& edge : edges) {
    if (style_ != Style::kAdjacency || edge.source != head_ ||
        text_.size() - row_start_ > kLongestRow) {
      if (head_) text_ += '\n';
      if (text_.size() >= kHeldBytes) Release();
      row_start_ = text_.size();
      head_ = edge.source;
      RETURN_IF_FAILED(AppendVertex(edge.source));
    }
    text_ += delimiter_;
    RETURN_IF_FAILED(AppendVertex(edge.target));
    ++edges_;
  }
  return out_->status();
}

Status EdgeWriter::Finish() {
  if (head_) {
    text_ += '\n';
    Release();
  }
  return out_->status();
}

Status EdgeWriter::AppendVertex(VertexId vertex) {
  if (!names_) {
    text_ += std::to_string(vertex);
    return Status::OK();
  }
  RETURN_IF_FAILED(names_(vertex, &name_));
  if (!started_ && delimiter_ == ' ') first_names_.insert(name_);
  if (style_ == Style::kAdjacency && name_.starts_with('{')) {
    AppendName(name_, true, &text_);  // Unquoted, it would start a row's attributes.
  } else {
    (delimiter_ == ' ' ? AppendQuotedName : AppendGuardedName)(name_, &text_);
  }
  return Status::OK();
}

void EdgeWriter::Release() {
  const bool as_lists = style_ == Style::kAdjacency;
  if (!started_ && delimiter_ == ' ' && !ReadsAsWritten(text_, first_names_, as_lists, edges_)) {
    out_->Print("{}\n", !as_lists ? kNamesComment : names_ ? kNameListsComment : kListsComment);
  }
  started_ = true;
  first_names_.clear();
  out_->Write(text_);
  text_.clear();
}

}  // namespace tilegraph::tools
