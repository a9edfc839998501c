find_package(GTest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
add_executable(allotter_tests ${test_sources})
target_include_directories(allotter_tests PRIVATE .)
target_link_libraries(allotter_tests PRIVATE allotter_io hwy::hwy GTest::gtest_main)
target_compile_options(allotter_tests PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(allotter_tests PRIVATE ${common_headers} <gtest/gtest.h>)

include(GoogleTest)
gtest_discover_tests(allotter_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)
