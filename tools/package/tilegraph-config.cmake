# find_package(tilegraph) defines tilegraph::tilegraph, the shared library.
# find_package(tilegraph COMPONENTS static) also defines tilegraph::static.

include(CMakeFindDependencyMacro)
find_dependency(PkgConfig)

macro(_tilegraph_require name module)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  if(NOT ${name}_FOUND)
    set(tilegraph_FOUND FALSE)
    set(tilegraph_NOT_FOUND_MESSAGE "tilegraph needs ${module}, which pkg-config does not find")
    return()
  endif()
endmacro()

_tilegraph_require(TilegraphRocksDB rocksdb)
include(${CMAKE_CURRENT_LIST_DIR}/tilegraph-shared.cmake)

foreach(_tilegraph_component IN LISTS tilegraph_FIND_COMPONENTS)
  if(_tilegraph_component STREQUAL "static")
    find_dependency(Threads)
    find_dependency(fmt)
    _tilegraph_require(TilegraphSnappy snappy)
    _tilegraph_require(TilegraphLz4 liblz4)
    _tilegraph_require(TilegraphZstd libzstd)
    include(${CMAKE_CURRENT_LIST_DIR}/tilegraph-static.cmake)
    set(tilegraph_static_FOUND TRUE)
  elseif(tilegraph_FIND_REQUIRED_${_tilegraph_component})
    set(tilegraph_FOUND FALSE)
    set(tilegraph_NOT_FOUND_MESSAGE "tilegraph has no component ${_tilegraph_component}")
  endif()
endforeach()
