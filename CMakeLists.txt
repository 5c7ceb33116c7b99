cmake_minimum_required(VERSION 3.21)

if(PROJECT_NAME STREQUAL "rocksdb" AND ROCKSDB_PLUGINS MATCHES "tilegraph")
  include(tools/package/in_tree.cmake)
  return()
endif()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/tilegraph/version.h)
file(STRINGS include/tilegraph/version.h version REGEX "^#define TILEGRAPH_VERSION_")
string(REGEX MATCHALL "[0-9]+" version "${version}")
list(JOIN version . version)
project(tilegraph VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Compressed adjacency storage for graph databases on RocksDB")

option(TILEGRAPH_BUILD_TOOLS "Build the command line and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(TILEGRAPH_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(TILEGRAPH_BUILD_PYTHON "Build the Python package's extension module" OFF)
option(TILEGRAPH_INSTALL "Add the install and package rules" ${PROJECT_IS_TOP_LEVEL})
option(TILEGRAPH_WERROR "Treat warnings as errors" OFF)
set(TILEGRAPH_ROCKSDB_TARGET "" CACHE STRING
  "A host's own RocksDB target, to use instead of the one that pkg-config finds")
set(TILEGRAPH_UNOPTIMIZED_TARGETS "" CACHE STRING "Targets to compile at -O0, to save build time")

# The build type Checked has assertions, and is optimised just enough for the tests. At -O1, GCC 12
# falsely reports initialised variables, such as a std::function of a lambda without captures.
set(CMAKE_CXX_FLAGS_CHECKED -O1)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  string(APPEND CMAKE_CXX_FLAGS_CHECKED " -Wno-maybe-uninitialized")
endif()

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
if(NOT TARGET fmt::fmt)
  find_package(fmt REQUIRED)
endif()
if(NOT TILEGRAPH_ROCKSDB_TARGET)
  pkg_check_modules(TilegraphRocksDB REQUIRED IMPORTED_TARGET GLOBAL rocksdb>=7.8)
  set(TILEGRAPH_ROCKSDB_TARGET PkgConfig::TilegraphRocksDB)
endif()
pkg_check_modules(TilegraphSnappy REQUIRED IMPORTED_TARGET GLOBAL snappy)
pkg_check_modules(TilegraphLz4 REQUIRED IMPORTED_TARGET GLOBAL liblz4)
pkg_check_modules(TilegraphZstd REQUIRED IMPORTED_TARGET GLOBAL libzstd)
set(compressors PkgConfig::TilegraphSnappy PkgConfig::TilegraphLz4 PkgConfig::TilegraphZstd)

# Of these two only headers are used, so hosts have nothing more to link.
find_path(TILEGRAPH_XXHASH_INCLUDE_DIR xxhash.h)
find_path(TILEGRAPH_BOOST_INCLUDE_DIR boost/multiprecision/cpp_int.hpp)
if(NOT TILEGRAPH_XXHASH_INCLUDE_DIR)
  message(FATAL_ERROR "tilegraph needs xxHash's xxhash.h (Debian's package is libxxhash-dev)")
elseif(NOT TILEGRAPH_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "tilegraph needs Boost.Multiprecision (Debian's package is libboost-dev)")
endif()

include(tools/package/rtti.cmake)

# Our language level and warnings, set per target so that none reach a host.
function(tilegraph_set_flags target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wconversion $<$<COMPILE_LANG_AND_ID:CXX,Clang,AppleClang>:-Wthread-safety>
    $<$<BOOL:${TILEGRAPH_WERROR}>:-Werror>)
  if(NOT TILEGRAPH_RTTI)
    target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-fno-rtti>)
  endif()
  if(target IN_LIST TILEGRAPH_UNOPTIMIZED_TARGETS)
    target_compile_options(${target} PRIVATE -O0)
  endif()

  # With CMAKE_UNITY_BUILD, each folder is one unit. Most of a file's time goes to the headers that
  # it shares with the others, and unlike batches, folders do not regroup when a file is added.
  if(DEFINED CMAKE_UNITY_BUILD_BATCH_SIZE)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME folder)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
endfunction()

# Lets `target` and its users include "<folder>/...". Each folder gets an include root of its own,
# so an include that points up the layers does not compile.
function(tilegraph_expose_folder target folder)
  set(root ${PROJECT_BINARY_DIR}/layers/${folder}-root)
  file(MAKE_DIRECTORY ${root})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${root}/${folder} SYMBOLIC)
  target_include_directories(${target} PUBLIC ${root} ${PROJECT_SOURCE_DIR}/include)
endfunction()

# Defines <prefix>_<folder> from all sources below the folder. Further arguments are what it uses.
function(tilegraph_add_layer prefix folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/adapters/python/[^/]*$")
  add_library(${prefix}_${folder} OBJECT ${sources})
  set_target_properties(${prefix}_${folder} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  tilegraph_set_flags(${prefix}_${folder})
  tilegraph_expose_folder(${prefix}_${folder} ${folder})
  target_link_libraries(${prefix}_${folder} PUBLIC ${ARGN})
endfunction()

# Defines <prefix>_codec, <prefix>_plugin and <prefix>_adapters. The tests make a second set.
function(tilegraph_add_layers prefix)
  tilegraph_add_layer(${prefix} codec fmt::fmt Threads::Threads ${compressors})
  target_include_directories(${prefix}_codec SYSTEM PRIVATE
    ${TILEGRAPH_XXHASH_INCLUDE_DIR} ${TILEGRAPH_BOOST_INCLUDE_DIR})
  tilegraph_add_layer(${prefix} plugin ${prefix}_codec ${TILEGRAPH_ROCKSDB_TARGET})
  tilegraph_add_layer(${prefix} adapters ${prefix}_plugin Threads::Threads)
endfunction()

tilegraph_add_layers(tilegraph)

foreach(linkage SHARED STATIC)
  string(TOLOWER tilegraph_${linkage} library)
  add_library(${library} ${linkage} $<TARGET_OBJECTS:tilegraph_codec>
    $<TARGET_OBJECTS:tilegraph_plugin> $<TARGET_OBJECTS:tilegraph_adapters>)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME tilegraph)
  target_compile_features(${library} PUBLIC cxx_std_20)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library}
    PUBLIC ${TILEGRAPH_ROCKSDB_TARGET}
    PRIVATE fmt::fmt ${compressors} Threads::Threads)
endforeach()
set_target_properties(tilegraph_shared PROPERTIES
  EXPORT_NAME tilegraph VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${PROJECT_SOURCE_DIR}/tools/package/exports.map)
target_link_options(tilegraph_shared PRIVATE
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/tools/package/exports.map)
add_library(tilegraph::tilegraph ALIAS tilegraph_shared)

# Asking for tilegraph::RegisterPlugin() makes the linker keep the code that registers on start-up,
# even in a host that knows the plugin only from an OPTIONS file.
set(keep_registration -Wl,-u,_ZN9tilegraph14RegisterPluginEv)
target_link_options(tilegraph_static INTERFACE ${keep_registration})
set_target_properties(tilegraph_static PROPERTIES EXPORT_NAME static)
add_library(tilegraph::static ALIAS tilegraph_static)

if(TilegraphRocksDB_VERSION VERSION_GREATER_EQUAL 10.9)
  add_library(tilegraph-preload MODULE tools/preload/preload.cc)
  tilegraph_set_flags(tilegraph-preload)
  set_target_properties(tilegraph-preload PROPERTIES
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_link_libraries(tilegraph-preload PRIVATE tilegraph_shared ${CMAKE_DL_LIBS})
endif()

if(TILEGRAPH_BUILD_TOOLS)
  add_subdirectory(tools)
endif()
if(TILEGRAPH_BUILD_PYTHON)
  add_subdirectory(adapters/python)
endif()
if(TILEGRAPH_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TILEGRAPH_INSTALL)
  include(tools/package/install.cmake)
endif()
