# What everything in the page is compiled with.
set(CMAKE_C_FLAGS "-msimd128")
set(CMAKE_CXX_FLAGS "-msimd128 -fwasm-exceptions")
set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
# Highway 1.0 has no doubles on WebAssembly. Its emulated vectors are plain loops, which the compiler vectorises.
add_compile_definitions(HWY_COMPILE_ONLY_EMU128 HWY_BROKEN_EMU128=0)
