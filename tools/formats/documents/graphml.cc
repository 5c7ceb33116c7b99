// <graphml>
//   <key id="d0" for="node" attr.name="label"/>
//   <graph edgedefault="directed|undirected">
//     <node id="a"> <data key="d0">Ann</data> <graph>...</graph> </node>
//     <edge source="a" target="b" directed="true|false"> <data key="d1">0.5</data> </edge>

#include <set>

#include "tools/formats/documents/edge_attributes.h"
#include "tools/formats/documents/graph_document.h"
#include "tools/formats/documents/xml.h"

namespace tilegraph::tools {
namespace {

class GraphMlHandler final : public XmlHandler {
 public:
  explicit GraphMlHandler(GraphDocument* document)
      : document_(document), attributes_(&document->properties()) {}

  std::string Start(const XmlElement& element) override {
    const std::string& name = element.name();
    if (data_depth_ > 0) {
      // yEd keeps the label among the drawing's details.
      if (name == "NodeLabel") StartLabel(element.path.size());
    } else if (name == "data") {
      data_depth_ = element.path.size();
      if (element.parent() == "node" && label_keys_.contains(element["key"]))
        StartLabel(data_depth_);
      if (element.parent() == "edge") attributes_.StartValue(element["key"]);
    } else if (name == "key") {
      if (IsOneOf(ToLower(element["attr.name"]), {"label", "name"}))
        label_keys_.emplace(element["id"]);
      // yEd's drawing data has no name. Export puts the types that GraphML lacks in the key's id.
      const std::string_view id = element["id"];
      const bool is_edge_key =
          IsOneOf(element["for"], {"edge", "all", ""}) && !element["attr.name"].empty();
      attributes_.Declare(
          id, is_edge_key ? element["attr.name"] : "",
          id.starts_with(kGraphMlTypePrefix)
              ? id.substr(kGraphMlTypePrefix.size(), id.rfind('.') - kGraphMlTypePrefix.size())
              : element["attr.type"],
          element["for"] == "edge");
    } else if (name == "default" && element.parent() == "key") {
      attributes_.StartDefault();
    } else if (name == "graph") {
      return StartGraph(element);
    } else if (element.parent() == "graph") {
      if (name == "node") nodes_.push_back({std::string(element["id"]), ""});
      if (name == "edge") return StartEdge(element);
      if (name == "hyperedge") return "a hyperedge is not read";
    }
    return {};
  }

  std::string End(std::span<const std::string> path) override {
    if (path.size() == label_depth_) label_depth_ = 0;
    if (data_depth_ > 0) {
      if (path.size() != data_depth_) return {};
      data_depth_ = 0;
      return attributes_.EndValue();
    } else if (path.back() == "default") {
      return attributes_.EndValue();
    } else if (path.back() == "edge" && path[path.size() - 2] == "graph") {
      return attributes_.EndEdge(document_);
    } else if (path.back() == "graph") {
      open_graphs_.pop_back();
    } else if (path.back() == "node" && path[path.size() - 2] == "graph") {
      const Node node = std::move(nodes_.back());
      nodes_.pop_back();
      return document_->AddVertex(node.id, Trim(node.label));
    }
    return {};
  }

  void Text(std::string_view piece) override {
    attributes_.AppendText(piece);
    if (label_depth_ > 0 && nodes_.back().label.size() <= kMaxNameBytes)
      nodes_.back().label += piece;
  }

  // Unset if the file has no graph.
  std::optional<bool> undirected() const { return undirected_; }

 private:
  struct Node {
    std::string id;
    std::string label;
  };

  void StartLabel(size_t depth) {
    if (!nodes_.empty() && nodes_.back().label.empty() && label_depth_ == 0) label_depth_ = depth;
  }

  std::string StartGraph(const XmlElement& element) {
    if (open_graphs_.empty() && undirected_)
      return "a second graph starts here; keep one to a file";
    const std::string given = ToLower(element["edgedefault"]);
    if (!IsOneOf(given, {"", "directed", "undirected"})) {
      return "edgedefault is " + Excerpt(given) + ", and not directed or undirected";
    }
    open_graphs_.push_back(given.empty() ? undirected_.value_or(false) : given == "undirected");
    if (!undirected_) undirected_ = open_graphs_.back();
    return {};
  }

  std::string StartEdge(const XmlElement& edge) {
    const std::string directed = ToLower(edge["directed"]);
    if (!IsOneOf(directed, {"", "true", "false", "1", "0"})) {
      return "directed is " + Excerpt(directed) + ", and not true or false";
    }
    return attributes_.StartEdge(
        edge["source"], edge["target"],
        directed.empty() ? open_graphs_.back() : IsOneOf(directed, {"false", "0"}));
  }

  GraphDocument* const document_;
  EdgeAttributes attributes_;
  std::set<std::string, std::less<>> label_keys_;
  std::vector<bool> open_graphs_;  // Whether each is undirected.
  std::vector<Node> nodes_;        // Those that are open.
  std::optional<bool> undirected_;
  size_t data_depth_ = 0;  // These two are 0 outside such an element.
  size_t label_depth_ = 0;
};

}  // namespace

bool IsGraphMl(const TextFile& file) { return XmlRoot(file.sample.start) == "graphml"; }

Status ReadGraphMl(const TextFile& file, Collector* collector) {
  const bool has_names =
      file.sample.start.substr(0, 256).find(kGraphMlNamesComment) != std::string_view::npos;
  GraphDocument document(file, collector);
  GraphMlHandler handler(&document);
  RETURN_IF_FAILED(ReadXml(file, "graphml", &handler));
  const std::optional<bool> undirected = handler.undirected();
  if (!undirected) return file.input->Error("it has no element \"graph\"");
  return document.Finish({.format = "GraphML",
                          .columns = "the source and target of each edge",
                          .undirected = *undirected,
                          .has_names = has_names});
}

}  // namespace tilegraph::tools
