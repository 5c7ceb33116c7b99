# The tests run with assertions, but the libraries and programs beside them must not have any, or
# what is installed and measured would depend on whether the tests were built. So the tests link a
# second build of the layers: checked_codec, checked_plugin and checked_adapters. The programs that
# they start load checked_shared, if the test has the properties in `use_checked_library`.

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if(NOT "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}" MATCHES -DNDEBUG)
  # Everything has assertions already.
  foreach(layer codec plugin adapters)
    add_library(checked_${layer} ALIAS tilegraph_${layer})
  endforeach()
  add_custom_target(checked_shared)
  return()
endif()

# All test code gets exactly the flags of a Checked build, so that ccache can share the objects that
# do not include RocksDB's headers with a Checked build for another release.
string(REPLACE -DNDEBUG "" CMAKE_CXX_FLAGS "${CMAKE_CXX_FLAGS}")
set(CMAKE_CXX_FLAGS_${build_type} "${CMAKE_CXX_FLAGS_CHECKED}")
string(REPLACE -DNDEBUG "" CMAKE_C_FLAGS_${build_type} "${CMAKE_C_FLAGS_${build_type}}")
tilegraph_add_layers(checked)

add_library(checked_shared SHARED)
target_link_libraries(checked_shared PRIVATE checked_codec checked_plugin checked_adapters)
get_target_property(link_options tilegraph_shared LINK_OPTIONS)
set_target_properties(checked_shared PROPERTIES OUTPUT_NAME tilegraph
  SOVERSION ${PROJECT_VERSION_MAJOR} LINK_OPTIONS "${link_options}"
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/checked)
set(use_checked_library
  ENVIRONMENT_MODIFICATION LD_LIBRARY_PATH=path_list_prepend:${PROJECT_BINARY_DIR}/checked)
