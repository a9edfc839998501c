cmake_minimum_required(VERSION 3.22)
include(cmake/compiler.cmake)
project(allotter VERSION 0.2.0 LANGUAGES CXX DESCRIPTION "Who does what, where and when, with a proof")

option(ALLOTTER_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(ALLOTTER_MPI "Use MPI where it is installed" ON)
option(ALLOTTER_PYTHON "Build the Python module" OFF)
option(ALLOTTER_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(ALLOTTER_WERROR "Treat compiler warnings as errors" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

include(cmake/platform.cmake)
include(cmake/build_time.cmake)
if(ALLOTTER_WERROR)
  add_compile_options(-Werror)
endif()
if(ALLOTTER_SANITIZE)
  add_compile_options(-Og -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

# Each sets solving_libraries and file_libraries, and defines fmt::fmt.
if(EMSCRIPTEN)
  include(web/dependencies.cmake)
else()
  include(cmake/dependencies.cmake)
endif()
include(cmake/assets.cmake)

# The solvers. They open no file and print nothing.
file(GLOB_RECURSE solver_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/*.cpp)
list(FILTER solver_sources EXCLUDE REGEX "^src/(io|report|cluster|app)/")
add_library(allotter STATIC ${solver_sources})
add_library(allotter::allotter ALIAS allotter)
target_compile_features(allotter PUBLIC cxx_std_20)
target_include_directories(allotter PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(allotter PRIVATE ${solving_libraries})

# The application, with the readers, writers and reports under it. Only allotter/files.hpp is public.
file(GLOB_RECURSE app_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/io/*.cpp src/report/*.cpp
     src/app/*.cpp)
# The files that touch every cell of a large input are optimised as usual. The rest gain nothing from that, and
# compile a third faster at -O1.
set(per_cell "^src/io/|_reader|pairs/readers|/value_store|/name_columns|/held_matrix|/rte_|/builder|/event_log|streets|/roads|/travel_times")
set(per_cell_sources ${app_sources})
list(FILTER per_cell_sources INCLUDE REGEX ${per_cell})
list(FILTER app_sources EXCLUDE REGEX ${per_cell})
add_library(allotter_per_cell OBJECT ${per_cell_sources})
target_include_directories(allotter_per_cell PRIVATE include src ${PROJECT_BINARY_DIR}/generated)
target_link_libraries(allotter_per_cell PRIVATE fmt::fmt ${file_libraries})
# -O3 would take a sixth longer to compile, and read no faster.
target_compile_options(allotter_per_cell PRIVATE $<$<CONFIG:Release>:-O2>)
add_library(allotter_app STATIC $<TARGET_OBJECTS:allotter_per_cell> ${app_sources})
add_library(allotter::files ALIAS allotter_app)
target_include_directories(allotter_app PRIVATE src ${PROJECT_BINARY_DIR}/generated)
# An installed copy names these plainly, so that a user of the solvers alone need not have them.
target_link_libraries(allotter_app PUBLIC allotter PRIVATE fmt::fmt "$<INSTALL_INTERFACE:z;expat;zip;xlsxwriter;utf8proc>"
                      "$<BUILD_INTERFACE:${file_libraries}>")
set_target_properties(allotter_app PROPERTIES EXPORT_NAME files)
target_compile_options(allotter_app PRIVATE $<$<CONFIG:Release>:-O$<IF:$<BOOL:${EMSCRIPTEN}>,2,1>>)

# What our own programs link, to reach past the public headers.
add_library(allotter_internals INTERFACE)
target_include_directories(allotter_internals INTERFACE src)
target_link_libraries(allotter_internals INTERFACE allotter_app fmt::fmt)

compile_by_folder(allotter "^src/(match|patrol|schedule)/")
compile_by_folder(allotter_per_cell "^src/(io)/")
compile_by_folder(allotter_app "^src/(app)/(patrol|schedule)/")

if(EMSCRIPTEN)
  add_subdirectory(web)
  return()
endif()

# Work on several ranks.
add_library(allotter_cluster STATIC src/cluster/launch.cpp)
target_include_directories(allotter_cluster PUBLIC src)
target_link_libraries(allotter_cluster PUBLIC allotter)
if(ALLOTTER_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(ALLOTTER_MPI AND MPI_FOUND)
  target_sources(allotter_cluster PRIVATE src/cluster/mpi.cpp)
  target_compile_definitions(allotter_cluster PRIVATE ALLOTTER_HAS_MPI)
  target_link_libraries(allotter_cluster PRIVATE MPI::MPI_CXX)
endif()

# The command line, which the Python package also carries.
add_library(allotter_program STATIC cli/program.cpp cli/terminal.cpp)
target_include_directories(allotter_program PUBLIC cli)
target_compile_definitions(allotter_program PUBLIC ALLOTTER_VERSION="${PROJECT_VERSION}")
target_link_libraries(allotter_program PUBLIC allotter_internals allotter_cluster PRIVATE CLI11::CLI11)
target_compile_options(allotter_program PRIVATE -Og)

add_executable(allotter_cli cli/main.cpp)
set_target_properties(allotter_cli PROPERTIES OUTPUT_NAME allotter)
target_link_libraries(allotter_cli PRIVATE allotter_program)

include(cmake/install.cmake)
if(ALLOTTER_PYTHON)
  add_subdirectory(python)
endif()
if(ALLOTTER_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench EXCLUDE_FROM_ALL)
endif()
