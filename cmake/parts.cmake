# Each folder of host/ is one part. The parts are linked twice: statically into the program and
# the tests, and as the shared library that other projects use.

add_library(ifsfit_settings INTERFACE)
target_include_directories(ifsfit_settings INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/host ${PROJECT_SOURCE_DIR}/cuda)
target_compile_definitions(ifsfit_settings INTERFACE IFSFIT_VERSION="${PROJECT_VERSION}")
# The back ends agree only if the compiler fuses no multiply-add of its own accord.
target_compile_options(ifsfit_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off;-fno-math-errno;-fno-semantic-interposition>"
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wno-missing-field-initializers>"
  "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${IFSFIT_WERROR}>>:-Werror>")
# A project that embeds us and names no build type would get kernels some fifty times slower.
target_compile_options(ifsfit_settings INTERFACE "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<CONFIG:>>:-O2>")
target_link_libraries(ifsfit_settings INTERFACE fmt::fmt TBB::tbb)

# ifsfit_add_part(NAME [FOLDER folder...] [SOURCES file...] [USES library...])
# A part holds every .cpp file in and below its folders, and the sources named.
function(ifsfit_add_part name)
  cmake_parse_arguments(PARSE_ARGV 1 part "" "" "FOLDER;SOURCES;USES")
  foreach(folder IN LISTS part_FOLDER)
    file(GLOB_RECURSE found CONFIGURE_DEPENDS ${folder}/*.cpp)
    list(APPEND part_SOURCES ${found})
  endforeach()
  add_library(ifsfit_${name} OBJECT ${part_SOURCES})
  target_link_libraries(ifsfit_${name} PUBLIC ifsfit_settings ${part_USES})
  set_property(GLOBAL APPEND PROPERTY IFSFIT_PARTS ifsfit_${name})
endfunction()

# For each target that is installed. CMake would otherwise pad its RUNPATH with empty entries, to
# rewrite them later, and an empty entry loads libraries from the current folder.
function(ifsfit_keep_run_path target)
  set_target_properties(${target} PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

function(ifsfit_add_libraries)
  get_property(parts GLOBAL PROPERTY IFSFIT_PARTS)
  add_library(ifsfit_core STATIC)
  target_link_libraries(ifsfit_core PUBLIC ${parts})

  add_library(ifsfit SHARED)
  ifsfit_keep_run_path(ifsfit)
  add_library(ifsfit::ifsfit ALIAS ifsfit)
  target_link_libraries(ifsfit PRIVATE ${parts})
  target_compile_features(ifsfit INTERFACE cxx_std_20)
  target_include_directories(ifsfit INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # A minor release adds members to the public structures, so each has a soname of its own.
  set_target_properties(ifsfit PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
endfunction()
