# Somebody else's project, which knows only the installed files.
cmake_minimum_required(VERSION 3.13)
project(outside CXX)

find_package(bc100 ${WANTED_VERSION} REQUIRED)
add_executable(outside outside.cpp)
target_link_libraries(outside PRIVATE bc100::client)
