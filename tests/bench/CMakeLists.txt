# The peers of the benchmarks. They are built on request: ./dev bench asks for the target "bench".
pkg_check_modules(BENCH_PEERS QUIET IMPORTED_TARGET libcbor msgpack)
if(NOT BENCH_PEERS_FOUND)
  return()
endif()

add_custom_target(bench)
foreach(name floor walk mutant_rate)
  add_executable(${name} EXCLUDE_FROM_ALL ${name}.c)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${name} PRIVATE impfuzz_parts)
  add_dependencies(bench ${name})
endforeach()
target_link_libraries(walk PRIVATE PkgConfig::BENCH_PEERS)
