# The reference decoder links nothing of the product, and has none of its headers on its path.
file(GLOB decoder_sources CONFIGURE_DEPENDS decoder/*.cc)
add_library(reference_decoder STATIC ${decoder_sources})
tilegraph_set_flags(reference_decoder)
target_include_directories(reference_decoder PUBLIC ${PROJECT_BINARY_DIR}/layers/tests-root)
target_include_directories(reference_decoder SYSTEM PRIVATE ${TILEGRAPH_XXHASH_INCLUDE_DIR})
target_link_libraries(reference_decoder PRIVATE ${compressors})

file(GLOB test_sources CONFIGURE_DEPENDS *.cc)
add_executable(reference_tests ${test_sources} ../codec/sample_tiles.cc)
tilegraph_set_flags(reference_tests)
target_compile_options(reference_tests PRIVATE -O0)
target_link_libraries(reference_tests PRIVATE reference_decoder tilegraph_database_support
  GTest::gtest_main checked_codec checked_plugin checked_adapters)
gtest_discover_tests(reference_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
