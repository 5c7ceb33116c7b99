#include "tools/formats/documents/edge_attributes.h"

namespace tilegraph::tools {
namespace {

std::optional<PropertyType> ParseAttributeType(std::string_view name) {
  if (name == "boolean") return PropertyType::kBool;
  if (IsOneOf(name, {"int", "integer", "long", "short", "byte"})) return PropertyType::kInt64;
  if (name == "float" || name == "double") return PropertyType::kFloat64;
  return ParsePropertyType(name);
}

}  // namespace

void EdgeAttributes::Declare(std::string_view id, std::string_view name, std::string_view type,
                             bool is_for_edges) {
  last_declared_ = nullptr;
  if (name.empty()) return;
  const Attribute attribute = {std::string(name), ParseAttributeType(type)};
  last_declared_ = &attributes_.emplace(id, attribute).first->second;
  if (is_for_edges) properties_->AddColumn(name, attribute.type);
}

std::string EdgeAttributes::StartEdge(std::string_view source, std::string_view target,
                                      std::optional<bool> undirected) {
  if (std::exchange(in_edge_, true)) return "an edge inside an edge is not read";
  ++edge_number_;
  source_ = source;
  target_ = target;
  undirected_ = undirected;
  properties_->ClearRecord();
  return {};
}

std::string EdgeAttributes::EndEdge(GraphDocument* document) {
  in_edge_ = false;
  for (const Attribute* attribute : defaulted_attributes_) {
    if (attribute->last_edge_number == edge_number_) continue;
    std::string problem = SetValue(*attribute, attribute->default_text.value_or(""));
    if (!problem.empty()) return problem;
  }
  return document->AddEdge(source_, target_, undirected_);
}

void EdgeAttributes::StartValue(std::string_view id) {
  const auto entry = attributes_.find(id);
  open_attribute_ = in_edge_ && entry != attributes_.end() ? &entry->second : nullptr;
  text_.clear();
}

void EdgeAttributes::StartDefault() {
  open_attribute_ = last_declared_;
  text_.clear();
}

void EdgeAttributes::AppendText(std::string_view text) {
  if (open_attribute_ != nullptr && text_.size() <= kMaxValueTextBytes) text_ += text;
}

std::string EdgeAttributes::EndValue() {
  Attribute* const attribute = std::exchange(open_attribute_, nullptr);
  if (attribute == nullptr) return {};
  attribute->last_edge_number = edge_number_;
  if (in_edge_) return SetValue(*attribute, text_);
  if (!attribute->default_text && properties_->AddColumn(attribute->name, attribute->type)) {
    defaulted_attributes_.push_back(attribute);
  }
  attribute->default_text = text_;
  return {};
}

std::string EdgeAttributes::SetValue(const Attribute& attribute, std::string_view text) {
  const std::optional<size_t> index = properties_->AddColumn(attribute.name, attribute.type);
  if (!index) return {};
  if (attribute.type == PropertyType::kString) {
    return properties_->SetValue(*index, text, ValueSyntax::kString);
  }
  constexpr std::string_view kWhitespace = " \t\r\n";
  text = text.substr(0, text.find_last_not_of(kWhitespace) + 1);
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kWhitespace)));
  return properties_->SetValue(*index, text);
}

}  // namespace tilegraph::tools
