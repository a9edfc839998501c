if(ALLOTTER_GTEST_SOURCE)
  set(BUILD_GMOCK OFF CACHE BOOL "")
  add_subdirectory(${ALLOTTER_GTEST_SOURCE} googletest EXCLUDE_FROM_ALL)
else()
  find_package(GTest REQUIRED)
endif()

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
add_executable(allotter_tests ${test_sources})
target_include_directories(allotter_tests PRIVATE .)
target_link_libraries(allotter_tests PRIVATE allotter_internals ${file_libraries} hwy::hwy GTest::gtest_main)
target_compile_options(allotter_tests PRIVATE $<$<CONFIG:Release>:-O1>)
compile_by_folder(allotter_tests "^(match|soak)/")
# The checkout's path is in a unit of its own, so that ccache can serve the others to any clone.
file(CONFIGURE OUTPUT checkout.cpp CONTENT [[extern const char* const kCheckout = "@PROJECT_SOURCE_DIR@";]] @ONLY)
target_sources(allotter_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/checkout.cpp)

include(GoogleTest)
gtest_discover_tests(allotter_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 300)

# Built by scripts/fuzz, with clang.
add_executable(allotter_fuzzer EXCLUDE_FROM_ALL fuzz/fuzzer.cpp)
target_include_directories(allotter_fuzzer PRIVATE .)
target_link_libraries(allotter_fuzzer PRIVATE allotter_internals allotter_plain_libraries)
target_link_options(allotter_fuzzer PRIVATE -fsanitize=fuzzer)

# The program as a build without MPI has it: this launch.cpp takes the place of the library's.
add_executable(allotter_without_mpi ${PROJECT_SOURCE_DIR}/cli/main.cpp ${PROJECT_SOURCE_DIR}/src/cluster/launch.cpp)
set_target_properties(allotter_without_mpi PROPERTIES OUTPUT_NAME allotter RUNTIME_OUTPUT_DIRECTORY without_mpi)
target_link_libraries(allotter_without_mpi PRIVATE allotter_program)
