cmake_minimum_required(VERSION 3.22)
project(couriers LANGUAGES CXX)

find_package(allotter 0.1 REQUIRED)
add_executable(couriers couriers.cpp)
target_link_libraries(couriers PRIVATE allotter::allotter)

add_executable(workshop workshop.cpp)
target_link_libraries(workshop PRIVATE allotter::files)
