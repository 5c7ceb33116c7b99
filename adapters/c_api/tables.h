// The table handle of the C API, and the conversion of its types and values.

#pragma once

#include "adapters/c_api/handles.h"
#include "tilegraph/c_properties.h"

struct tilegraph_table_t {
  tilegraph::EdgeTable edges;
  std::string page_token;
};

namespace tilegraph::c_api {

// The C constants are the indexes of PropertyValue's alternatives.
inline int ToTypeConstant(PropertyType type) { return static_cast<int>(type) + 1; }

Status ConvertProperty(const tilegraph_property_t& input, Property* property);

// `property_name` is for the error message.
Status ConvertValue(std::string_view property_name, const tilegraph_value_t& input,
                    PropertyValue* value);

}  // namespace tilegraph::c_api
