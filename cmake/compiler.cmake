# Says how to get a compiler, where there is none. It must come before project(), which would fail without saying so.
if(NOT CMAKE_CXX_COMPILER AND NOT CMAKE_TOOLCHAIN_FILE)
  separate_arguments(chosen_compiler NATIVE_COMMAND "$ENV{CXX}")
  list(POP_FRONT chosen_compiler chosen_program)
  find_program(any_compiler NAMES ${chosen_program} c++ g++ clang++ NO_CACHE)
  if(NOT any_compiler)
    message(FATAL_ERROR "Allotter needs a C++20 compiler. On Debian or Ubuntu, run:\n  sudo apt-get install g++\n")
  endif()
endif()
