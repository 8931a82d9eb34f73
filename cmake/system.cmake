# Finds what this system and its build tools offer. Each has a fallback: see docs/porting.md.
include(CheckCSourceCompiles)
include(CheckLinkerFlag)

# Sets HAVE_NAME, and lists it in system_features, which only tools/lib/cli/system.c is given.
function(find_feature name call)
  list(TRANSFORM ARGN REPLACE ".+" "#include <\\0>\n" OUTPUT_VARIABLE includes)
  string(CONCAT source "#define _GNU_SOURCE\n" ${includes})
  check_c_source_compiles("${source}int main(void) { return ${call} == 0; }" HAVE_${name})
  if(HAVE_${name})
    set(system_features ${system_features} HAVE_${name} PARENT_SCOPE)
  endif()
endfunction()

find_feature(FOPENCOOKIE "fopencookie(0, \"r\", (cookie_io_functions_t){0})" stdio.h)
find_feature(MALLOPT "mallopt(M_MMAP_THRESHOLD, 0)" malloc.h)
find_feature(PRCTL "prctl(PR_SET_CHILD_SUBREAPER, 1)" sys/prctl.h)
find_feature(PIDFD "syscall(SYS_pidfd_open, 1, 0)" sys/syscall.h unistd.h)
find_feature(MEMFD "fallocate(memfd_create(\"\", 0), FALLOC_FL_PUNCH_HOLE, 0, 1)" sys/mman.h fcntl.h)
find_feature(INOTIFY "inotify_init1(IN_CLOEXEC)" sys/inotify.h)
find_feature(PTRACE "ptrace(PTRACE_GETSIGINFO, 1, 0, 0)" sys/ptrace.h)

# Otherwise a file ends at 2 GiB.
if(CMAKE_SIZEOF_VOID_P LESS 8)
  add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()

check_linker_flag(C LINKER:--as-needed HAVE_AS_NEEDED)
check_linker_flag(C LINKER:--exclude-libs,ALL HAVE_EXCLUDE_LIBS)
set(drop_unused_libraries $<$<BOOL:${HAVE_AS_NEEDED}>:LINKER:--as-needed>)
set(hide_linked_archives $<$<BOOL:${HAVE_EXCLUDE_LIBS}>:LINKER:--exclude-libs,ALL>)

# Whether objects can be joined into one, whose hidden names are then made local.
separate_arguments(join_objects NATIVE_COMMAND "${CMAKE_EXE_LINKER_FLAGS} -r -nostdlib")
list(PREPEND join_objects ${CMAKE_C_COMPILER})
set(localize_names ${CMAKE_OBJCOPY} --localize-hidden)
if(NOT DEFINED HAVE_LOCAL_NAMES)
  set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/local_names)
  file(WRITE ${probe}.c "int probe = 1;\n")
  execute_process(COMMAND ${join_objects} -o ${probe}.o ${probe}.c RESULT_VARIABLE joining ERROR_QUIET)
  execute_process(COMMAND ${localize_names} ${probe}.o RESULT_VARIABLE localizing ERROR_QUIET)
  string(COMPARE EQUAL "${joining} ${localizing}" "0 0" works)
  set(HAVE_LOCAL_NAMES ${works} CACHE INTERNAL "Whether a partial link and objcopy work")
endif()
