find_package(GTest REQUIRED)
include(GoogleTest)

include(checked_library.cmake)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cc)
add_library(tilegraph_test_support STATIC ${support_sources})
tilegraph_set_flags(tilegraph_test_support)
tilegraph_expose_folder(tilegraph_test_support tests)
target_link_libraries(tilegraph_test_support PUBLIC GTest::gmock GTest::gtest fmt::fmt)
target_compile_definitions(tilegraph_test_support PUBLIC
  TILEGRAPH_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TILEGRAPH_BINARY_DIR="${PROJECT_BINARY_DIR}")

# The support that needs RocksDB. Its users link the codec, plugin and adapters layers.
file(GLOB database_support_sources CONFIGURE_DEPENDS support/database/*.cc)
add_library(tilegraph_database_support STATIC ${database_support_sources})
tilegraph_set_flags(tilegraph_database_support)
target_link_libraries(tilegraph_database_support PUBLIC tilegraph_test_support checked_adapters)

# Defines <folder>_tests from all sources below the folder. Further arguments are what it links.
function(tilegraph_add_tests folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT sources)
    return()
  endif()
  add_executable(${folder}_tests ${sources})
  tilegraph_set_flags(${folder}_tests)
  # Optimising GoogleTest's macros costs more build time than it saves in the run.
  target_compile_options(${folder}_tests PRIVATE -O0)
  target_link_libraries(${folder}_tests PRIVATE tilegraph_test_support GTest::gtest_main ${ARGN})
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300
    ${use_checked_library})
endfunction()

tilegraph_add_tests(codec checked_codec)
tilegraph_add_tests(plugin checked_codec checked_plugin)
tilegraph_add_tests(adapters
  tilegraph_database_support checked_codec checked_plugin checked_adapters)

add_executable(property_graph ${PROJECT_SOURCE_DIR}/docs/examples/property_graph.cc)
tilegraph_set_flags(property_graph)
target_link_libraries(property_graph PRIVATE tilegraph::tilegraph)
add_dependencies(adapters_tests property_graph tilegraph_shared checked_shared ldb)

add_executable(ldb support/ldb/main.cc)
tilegraph_set_flags(ldb)
target_link_libraries(ldb PRIVATE ${TILEGRAPH_ROCKSDB_TARGET})

if(TILEGRAPH_BUILD_TOOLS)
  find_package(LibArchive REQUIRED)
  tilegraph_add_tests(tools tilegraph_tools tilegraph_bench LibArchive::LibArchive)
  # For plugin/rocksdb_versions.h, which needs no linking.
  target_include_directories(tools_tests PRIVATE ${PROJECT_BINARY_DIR}/layers/plugin-root)
  add_dependencies(tools_tests ldb checked_shared tilegraph tilegraph-bench)
  add_dependencies(adapters_tests tilegraph)
endif()

# Adds a test that runs a command in an empty folder of its own.
function(tilegraph_add_command_test name)
  add_test(NAME ${name} COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/in_scratch_folder.sh ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 300
    ${use_checked_library})
endfunction()

# Builds a C or C++ program as a host would, and adds it as a test.
function(tilegraph_add_host_test name)
  add_executable(${name} ${ARGN})
  tilegraph_set_flags(${name})
  set_target_properties(${name} PROPERTIES
    C_STANDARD 99 C_EXTENSIONS OFF RUNTIME_OUTPUT_DIRECTORY hosts UNITY_BUILD OFF)
  target_compile_options(${name} PRIVATE -O0 -pedantic)
  target_link_libraries(${name} PRIVATE tilegraph::tilegraph)
  add_dependencies(${name} checked_shared)
  tilegraph_add_command_test(${name} $<TARGET_FILE:${name}>)
endfunction()

file(GLOB c_api_sources CONFIGURE_DEPENDS c_api/*.c)
tilegraph_add_host_test(c_api_test ${c_api_sources})

if(TARGET tilegraph-preload)
  add_executable(preloaded_host preload/preloaded_host.c)
  tilegraph_set_flags(preloaded_host)
  target_link_libraries(preloaded_host PRIVATE ${TILEGRAPH_ROCKSDB_TARGET})
  if(TilegraphRocksDB_VERSION VERSION_GREATER_EQUAL 11)
    target_compile_definitions(preloaded_host PRIVATE TILEGRAPH_HAS_C_REMOTE_COMPACTION)
  endif()
  add_dependencies(preloaded_host tilegraph-preload)
  tilegraph_add_command_test(preload_test
    env LD_PRELOAD=$<TARGET_FILE:tilegraph-preload> $<TARGET_FILE:preloaded_host>)
endif()

find_package(Python3 REQUIRED)
tilegraph_add_command_test(ctypes_test
  ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/c_api/ctypes_test.py
  $<TARGET_FILE:tilegraph_shared>)

add_test(NAME docs_test COMMAND ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/docs_test.py)
include(doc_programs.cmake)
add_subdirectory(fuzz)
add_subdirectory(reference)
add_subdirectory(safety)
