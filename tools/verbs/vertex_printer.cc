#include "tools/verbs/vertex_printer.h"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "tilegraph/names.h"
#include "tools/formats/name_quoting.h"

namespace tilegraph::tools {

Status VertexPrinter::PrintList(std::span<const VertexId> vertices, bool sorts) {
  if (graph_.ids() == IdKind::kNumber) {
    std::vector<VertexId> numbers(vertices.begin(), vertices.end());
    if (sorts) std::ranges::sort(numbers);
    for (const VertexId number : numbers) PrintElement(std::to_string(number));
    return out_->status();
  }
  std::vector<std::optional<std::string>> names;
  RETURN_IF_FAILED(FindNames(graph_, {}, vertices, &names));
  if (const auto missing = std::ranges::find(names, std::optional<std::string>());
      missing != names.end()) {
    return Status::NotFound(fmt::format("vertex {} has no name",
                                        vertices[static_cast<size_t>(missing - names.begin())]));
  }
  if (sorts) std::ranges::sort(names);
  for (const std::optional<std::string>& name : names) {
    std::string text;
    if (json_) {
      text = nlohmann::json(*name).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    } else {
      AppendQuotedName(*name, &text);
    }
    PrintElement(text);
  }
  return out_->status();
}

void VertexPrinter::PrintElement(std::string_view text) {
  if (json_) out_->Write(std::exchange(is_first_, false) ? "[" : ", ");
  out_->Write(text);
  if (!json_) out_->Write("\n");
}

void VertexPrinter::Finish() {
  if (json_) out_->Write(is_first_ ? "[]\n" : "]\n");
}

}  // namespace tilegraph::tools
