# The peers that the benchmarks need in C++. Each file is one program.
file(GLOB peer_sources CONFIGURE_DEPENDS *.cpp)
foreach(source ${peer_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE allotter_internals)
endforeach()
