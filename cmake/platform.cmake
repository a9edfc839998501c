# What only some compilers and linkers understand. src/core/base/platform.hpp is the same for the code.
include(CheckLinkerFlag)

# Without contraction, a seed gives the same plan on processors with and without fused multiply-add.
add_compile_options(-Wall -Wextra -ffp-contract=off -fvisibility=hidden)
# g++ 12 reports overlaps and overflows inside std::string that cannot happen.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-restrict> $<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>)
# In a unity build, g++ takes a source file that is included in another for a header.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
# On Arm, g++ tells of a change in its own calling convention years ago.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-psabi>)
# libstdc++ 12's own stable_sort calls a deprecated function, which clang reports.
add_compile_options($<$<CXX_COMPILER_ID:Clang>:-Wno-deprecated-declarations>)
# Every processor with SSSE3 that is still in use has SSE4 too.
add_compile_definitions(HWY_DISABLED_TARGETS=HWY_SSSE3)

# The folder of the file that is running, in a search path for libraries.
set(own_folder $ORIGIN)
if(APPLE)
  set(own_folder @loader_path)
endif()

# Keeps a module from exporting the symbols of the static libraries in it.
function(hide_linked_libraries target)
  check_linker_flag(CXX LINKER:--exclude-libs,ALL can_exclude_libs)
  if(can_exclude_libs)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL)
  endif()
endfunction()
