# The tools link the shared library, so they can reach the public API and nothing else.

find_package(CLI11 REQUIRED)
find_package(EXPAT REQUIRED)
find_package(LibArchive REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

# Everything but the programs' own files, for them and the tests to share.
file(GLOB_RECURSE tool_sources CONFIGURE_DEPENDS *.cc)
file(GLOB_RECURSE bench_sources CONFIGURE_DEPENDS bench/*.cc)
file(GLOB manual_sources CONFIGURE_DEPENDS package/*.cc)
list(REMOVE_ITEM tool_sources
  ${CMAKE_CURRENT_SOURCE_DIR}/main.cc ${CMAKE_CURRENT_SOURCE_DIR}/preload/preload.cc
  ${bench_sources} ${manual_sources})
add_library(tilegraph_tools STATIC ${tool_sources})
tilegraph_set_flags(tilegraph_tools)
tilegraph_expose_folder(tilegraph_tools tools)
target_link_libraries(tilegraph_tools
  PUBLIC tilegraph_shared fmt::fmt Threads::Threads
  PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json EXPAT::EXPAT LibArchive::LibArchive ZLIB::ZLIB)
target_link_options(tilegraph_tools INTERFACE LINKER:--gc-sections)
target_compile_options(tilegraph_tools PRIVATE -ffunction-sections)

function(tilegraph_add_program name)
  add_executable(${name} ${ARGN})
  tilegraph_set_flags(${name})
  target_link_libraries(${name} PRIVATE tilegraph_tools)
endfunction()

tilegraph_add_program(tilegraph main.cc)

list(FILTER bench_sources EXCLUDE REGEX /bench/main\\.cc$)
add_library(tilegraph_bench STATIC ${bench_sources})
tilegraph_set_flags(tilegraph_bench)
target_link_libraries(tilegraph_bench PUBLIC tilegraph_tools)
# For codec/mutex.h and the constants of codec/block/zstd_frames.h, which need no linking.
target_include_directories(tilegraph_bench PUBLIC ${PROJECT_BINARY_DIR}/layers/codec-root)
tilegraph_add_program(tilegraph-bench bench/main.cc)
target_link_libraries(tilegraph-bench PRIVATE tilegraph_bench)

# The man pages and the bash completion come from what the verbs declare, as --help does.
if(TILEGRAPH_INSTALL)
  tilegraph_add_program(write-manuals ${manual_sources})
  target_link_libraries(write-manuals PRIVATE tilegraph_bench)
  set_target_properties(write-manuals PROPERTIES RUNTIME_OUTPUT_DIRECTORY manuals)
  add_custom_command(TARGET write-manuals POST_BUILD COMMAND write-manuals
    WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/manuals)
endif()
