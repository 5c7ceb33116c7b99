// <gexf>
//   <graph defaultedgetype="directed|undirected|mutual">
//     <nodes> <node id="a" label="Ann"/> </nodes>
//     <attributes class="edge"> <attribute id="0" title="since" type="long"/> </attributes>
//     <edges> <edge source="a" target="b" type="directed|undirected|mutual" weight="0.5">
//       <attvalues> <attvalue for="0" value="2020"/> </attvalues> </edge> </edges>

#include "tools/formats/documents/edge_attributes.h"
#include "tools/formats/documents/graph_document.h"
#include "tools/formats/documents/xml.h"

namespace tilegraph::tools {
namespace {

class GexfHandler final : public XmlHandler {
 public:
  explicit GexfHandler(GraphDocument* document)
      : document_(document), attributes_(&document->properties()) {}

  std::string Start(const XmlElement& element) override {
    const bool is_graph = element.name() == "graph";
    if (element.name() == "node") return document_->AddVertex(element["id"], element["label"]);
    if (element.name() == "attributes") in_edge_class_ = element["class"] == "edge";
    if (element.name() == "attribute" && in_edge_class_) {
      const std::string_view title = element["title"];
      attributes_.Declare(element["id"], title.empty() ? element["id"] : title, element["type"],
                          true);
    }
    if (element.name() == "default" && in_edge_class_) attributes_.StartDefault();
    if (element.name() == "attvalue") {
      attributes_.StartValue(element["for"].empty() ? element["id"] : element["for"]);
      attributes_.AppendText(element["value"]);
      return attributes_.EndValue();
    }
    if (!is_graph && element.name() != "edge") return {};
    const std::string_view type = element[is_graph ? "defaultedgetype" : "type"];
    const std::optional<bool> undirected = ParseDirection(type);
    if (!undirected && !type.empty()) {
      return "the type " + Excerpt(type) + " is not directed, undirected or mutual";
    }
    if (!is_graph) return StartEdge(element, undirected);
    if (undirected_) return "a second graph starts here; keep one to a file";
    undirected_ = undirected.value_or(true);
    return {};
  }

  std::string End(std::span<const std::string> path) override {
    if (path.back() == "edge") return attributes_.EndEdge(document_);
    return path.back() == "default" ? attributes_.EndValue() : "";
  }

  void Text(std::string_view piece) override { attributes_.AppendText(piece); }

  // Unset if the file has no graph.
  std::optional<bool> undirected() const { return undirected_; }

 private:
  std::string StartEdge(const XmlElement& edge, std::optional<bool> undirected) {
    std::string problem = attributes_.StartEdge(edge["source"], edge["target"], undirected);
    for (const std::string_view name : {"weight", "label", "kind", "start", "end", "timestamp"}) {
      if (!problem.empty() || edge[name].empty()) continue;
      const auto type = name == "weight" ? std::optional(PropertyType::kFloat64) : std::nullopt;
      PropertyBuffer& properties = document_->properties();
      if (const auto index = properties.AddColumn(name, type))
        problem = properties.SetValue(*index, edge[name]);
    }
    return problem;
  }

  GraphDocument* const document_;
  EdgeAttributes attributes_;
  bool in_edge_class_ = false;
  std::optional<bool> undirected_;
};

}  // namespace

bool IsGexf(const TextFile& file) { return XmlRoot(file.sample.start) == "gexf"; }

Status ReadGexf(const TextFile& file, Collector* collector) {
  GraphDocument document(file, collector);
  GexfHandler handler(&document);
  RETURN_IF_FAILED(ReadXml(file, "gexf", &handler));
  const std::optional<bool> undirected = handler.undirected();
  if (!undirected) return file.input->Error("it has no element \"graph\"");
  return document.Finish({"GEXF", "the source and target of each edge", *undirected});
}

}  // namespace tilegraph::tools
