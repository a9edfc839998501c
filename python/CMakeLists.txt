find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module NumPy)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir OUTPUT_VARIABLE nanobind_ROOT
                OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

# With a domain of its own, the way our functions are pickled does not reach other nanobind modules.
nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS NB_DOMAIN allotter native/module.cpp native/job.cpp
                    native/arrow.cpp native/values.cpp native/drop_ins.cpp native/sparse_drop_ins.cpp)
target_link_libraries(_native PRIVATE allotter_program Python::NumPy)
compile_by_folder(_native "^(native)/")
hide_linked_libraries(_native)
install(TARGETS _native LIBRARY DESTINATION allotter COMPONENT python EXCLUDE_FROM_ALL)
if(SKBUILD)
  install(PROGRAMS ${highs_library} DESTINATION allotter COMPONENT python)
  set_target_properties(_native PROPERTIES INSTALL_RPATH ${own_folder})
  include(licences.cmake)
endif()

# The build folder holds a package that can be imported, for the tests.
set(package ${CMAKE_CURRENT_BINARY_DIR}/allotter)
set_target_properties(_native PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/allotter allotter/*.py)
foreach(module ${modules})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/allotter/${module} ${package}/${module} SYMBOLIC)
endforeach()
