# Defines elem::elem, the shared library. Where pkg-config finds what libelem stands on, it also
# defines elem::static.
include("${CMAKE_CURRENT_LIST_DIR}/elemTargets.cmake")

find_package(PkgConfig QUIET)
if(PkgConfig_FOUND AND NOT TARGET elem::static)
  pkg_check_modules(ELEM_DEPENDENCIES QUIET IMPORTED_TARGET glib-2.0 zlib libdeflate)
  if(ELEM_DEPENDENCIES_FOUND)
    get_target_property(ELEM_INCLUDE_DIRS elem::elem INTERFACE_INCLUDE_DIRECTORIES)
    add_library(elem::static STATIC IMPORTED)
    set_target_properties(elem::static PROPERTIES
      IMPORTED_LOCATION "${CMAKE_CURRENT_LIST_DIR}/../../libelem.a"
      INTERFACE_INCLUDE_DIRECTORIES "${ELEM_INCLUDE_DIRS}"
      INTERFACE_LINK_LIBRARIES PkgConfig::ELEM_DEPENDENCIES)
  endif()
endif()
