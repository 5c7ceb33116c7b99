// The declared edge attributes of GraphML and GEXF, and the edge whose element is open.

#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/formats/documents/graph_document.h"

namespace tilegraph::tools {

// Functions that return a string return an error message, or an empty string.
class EdgeAttributes {
 public:
  explicit EdgeAttributes(PropertyBuffer* properties) : properties_(properties) {}

  // An attribute with an empty `name` is skipped. Unless `is_for_edges`, it becomes a property only
  // if an edge has a value for it.
  void Declare(std::string_view id, std::string_view name, std::string_view type,
               bool is_for_edges);

  std::string StartEdge(std::string_view source, std::string_view target,
                        std::optional<bool> undirected);
  std::string EndEdge(GraphDocument* document);

  // A value of the open edge, or the default of the attribute that was declared last.
  void StartValue(std::string_view id);
  void StartDefault();
  void AppendText(std::string_view text);
  std::string EndValue();

 private:
  struct Attribute {
    std::string name;
    std::optional<PropertyType> type;
    std::optional<std::string> default_text = {};
    uint64_t last_edge_number = 0;  // Of the last edge with a value.
  };

  std::string SetValue(const Attribute& attribute, std::string_view text);

  PropertyBuffer* const properties_;
  std::map<std::string, Attribute, std::less<>> attributes_;  // By id.
  std::vector<const Attribute*> defaulted_attributes_;
  Attribute* last_declared_ = nullptr;
  Attribute* open_attribute_ = nullptr;
  std::string text_;
  bool in_edge_ = false;
  uint64_t edge_number_ = 0;
  std::string source_;
  std::string target_;
  std::optional<bool> undirected_;
};

}  // namespace tilegraph::tools
