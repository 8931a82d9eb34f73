# Builds by itself against an installed libelem, or as a part of elem.
cmake_minimum_required(VERSION 3.22)
project(elem_examples LANGUAGES C)

if(NOT TARGET elem::elem)
  find_package(elem 0.1 REQUIRED)
endif()
set(ELEM_LIBRARY elem::elem CACHE STRING "elem::elem or elem::static")

foreach(name decode encode mule)
  add_executable(${name} ${name}.c)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE ${ELEM_LIBRARY})
endforeach()
