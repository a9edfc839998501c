# What keeps the build short.

# With ccache, a fresh clone in any folder reuses the objects of an earlier one.
find_program(ALLOTTER_CCACHE ccache DOC "The compiler cache, or OFF")
if(ALLOTTER_CCACHE AND PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_NOHASHDIR=1
                                  ${ALLOTTER_CCACHE})
  add_compile_options(-ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
endif()

# By default g++ collects its garbage so often that this takes a tenth of its time.
add_compile_options("$<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=524288>")

# Checking each format string takes a twentieth of the time. The debug builds and clang-tidy still check them.
add_compile_definitions($<$<CONFIG:Release>:FMT_CONSTEVAL=>)

# Compiles the target's files as a few units, so that headers are parsed and templates compiled once for each
# unit. That takes less than half the time. The first group of `pattern` names a file's unit, and the files that
# do not match share one. -DCMAKE_UNITY_BUILD=OFF compiles each file alone.
function(compile_by_folder target pattern)
  if(DEFINED CMAKE_UNITY_BUILD AND NOT CMAKE_UNITY_BUILD)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  # Highway compiles these by including them in themselves.
  list(FILTER sources EXCLUDE REGEX "kernels\\.cpp$|TARGET_OBJECTS")
  foreach(source ${sources})
    set(unit rest)
    if(source MATCHES "${pattern}")
      string(MAKE_C_IDENTIFIER "${CMAKE_MATCH_1}" unit)
    endif()
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()
