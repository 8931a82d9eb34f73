# The command-line tests that every port runs. They read and write each format, and start the tools
# few enough times for an emulator.
set(chosen captures containers deflate impdump impgen s5066 samples serve simulate x400)
# These are too slow for an emulator, or watch other processes in ways that it lacks.
if(NOT CMAKE_CROSSCOMPILING_EMULATOR)
  list(APPEND chosen capture_faults fuzz_servers impfuzz notation threads)
endif()
list(TRANSFORM chosen REPLACE ".+" "tests/cli/test_\\0.py")

if(CMAKE_CROSSCOMPILING_EMULATOR)
  set(tested ${PROJECT_BINARY_DIR}/emulated)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR "' '" emulator)
  foreach(tool impdump impgen impfuzz)
    file(GENERATE OUTPUT ${tested}/bin/${tool}
         CONTENT "#!/bin/sh\nexec '${emulator}' '$<TARGET_FILE:${tool}>' \"$@\"\n"
         FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endforeach()
  # A cap on the address space would be one on the emulator's.
  add_pytest(cli ${chosen} -m "not plain")
else()
  set(tested ${PROJECT_BINARY_DIR})
  # What the fallbacks cannot do.
  if(NOT HAVE_PRCTL)
    list(APPEND chosen
         --deselect tests/cli/test_impfuzz.py::test_an_interrupt_keeps_the_findings_and_leaves_no_child)
  endif()
  if(NOT HAVE_PTRACE)
    list(APPEND chosen --deselect tests/cli/test_impfuzz.py::test_it_finds_and_shrinks_planted_bugs)
  endif()
  add_pytest(cli ${chosen} tests/release/test_archive.py)
endif()
add_pytest(same tests/ports)
set_tests_properties(cli same PROPERTIES ENVIRONMENT "ELEM_BUILD=${tested};ELEM_REFERENCE=${ELEM_REFERENCE}")

if(TARGET elem_plugin)
  add_pytest(tshark tests/tshark/test_plugin.py)
endif()
