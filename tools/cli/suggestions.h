#pragma once

#include <span>
#include <string>
#include <string_view>

namespace tilegraph::tools {

// `; did you mean "import"?` for the known word that is nearest to `given`. Empty if none is near.
std::string DidYouMean(std::string_view given, std::span<const std::string> known);

}  // namespace tilegraph::tools
