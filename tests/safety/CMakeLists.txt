set(layers checked_codec checked_plugin checked_adapters)

file(GLOB harness_sources CONFIGURE_DEPENDS harness/*.cc)
add_library(tilegraph_safety_harness STATIC ${harness_sources})
target_link_libraries(tilegraph_safety_harness PUBLIC tilegraph_database_support)

add_executable(doomed_writer doomed_writer.cc)
target_link_libraries(doomed_writer PRIVATE tilegraph_safety_harness ${layers})

file(GLOB test_sources CONFIGURE_DEPENDS *_test.cc)
add_executable(safety_tests ${test_sources})
target_link_libraries(safety_tests PRIVATE tilegraph_safety_harness ${layers} GTest::gtest_main)
add_dependencies(safety_tests doomed_writer)
gtest_discover_tests(safety_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

foreach(target tilegraph_safety_harness doomed_writer safety_tests)
  tilegraph_set_flags(${target})
endforeach()
