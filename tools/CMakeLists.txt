file(GLOB shared_sources CONFIGURE_DEPENDS common/*.c capture/*.c)
add_library(elem_tools STATIC ${shared_sources})
target_include_directories(elem_tools PUBLIC .)
# For POSIX, for fopencookie, and for the BSD types in libpcap's headers.
target_compile_definitions(elem_tools PUBLIC _GNU_SOURCE)
target_link_libraries(elem_tools PUBLIC elem_static PkgConfig::PCAP PkgConfig::JANSSON)

foreach(tool impdump)
  file(GLOB sources CONFIGURE_DEPENDS ${tool}/*.c)
  add_executable(${tool} ${sources})
  target_link_libraries(${tool} PRIVATE elem_tools)
  install(TARGETS ${tool})
endforeach()
