file(GLOB shared_sources CONFIGURE_DEPENDS common/*.c capture/*.c generate/*.c)
add_library(elem_tools STATIC ${shared_sources})
target_include_directories(elem_tools PUBLIC .)
# For POSIX, for fopencookie, and for the BSD types in libpcap's headers.
target_compile_definitions(elem_tools PUBLIC _GNU_SOURCE)
target_link_libraries(elem_tools PUBLIC elem_static PkgConfig::PCAP PkgConfig::JANSSON)

# The catalogue's notation is compiled in.
file(GLOB case_files CONFIGURE_DEPENDS generate/cases/*.txt)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${case_files})
foreach(file ${case_files})
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," octets "${hex}")
  string(APPEND arrays "static const uint8_t ${name}_cases[] = {${octets}};\n")
  string(APPEND rows "{${name}_cases, sizeof ${name}_cases},")
endforeach()
file(CONFIGURE OUTPUT case_files.h
     CONTENT "${arrays}static const elem_octets case_files[] = {${rows}};\n")
target_include_directories(elem_tools SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

foreach(tool impdump impgen)
  file(GLOB sources CONFIGURE_DEPENDS ${tool}/*.c)
  add_executable(${tool} ${sources})
  target_link_libraries(${tool} PRIVATE elem_tools)
  install(TARGETS ${tool})
endforeach()
