# Tells RocksDB's CMake build what to compile for ROCKSDB_PLUGINS=tilegraph; see docs/install.md.

set(root ${CMAKE_CURRENT_SOURCE_DIR})
file(GLOB_RECURSE sources RELATIVE ${root} CONFIGURE_DEPENDS codec/*.cc plugin/*.cc adapters/*.cc)
list(FILTER sources EXCLUDE REGEX ^adapters/python/)
file(GLOB headers RELATIVE ${root} include/tilegraph/*.h)
set(tilegraph_SOURCES ${sources} PARENT_SCOPE)
set(tilegraph_HEADERS ${headers} PARENT_SCOPE)
set(tilegraph_COMPILE_FLAGS
  "-std=c++20 -I\"${root}\" -I\"${root}/include\" -Wno-shadow -Wno-error" PARENT_SCOPE)

foreach(variable tilegraph_FUNC tilegraph_LIBS)
  file(STRINGS tilegraph.mk line REGEX "^${variable} = ")
  string(REPLACE " " ";" words "${line}")
  list(SUBLIST words 2 -1 value)
  set(${variable} ${value} PARENT_SCOPE)
endforeach()
