ifsfit_require(Python 3.10 COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
# Asking find_package for a version would refuse a later major one too.
find_package(nanobind CONFIG REQUIRED)
if(nanobind_VERSION VERSION_LESS 2.5)
  message(FATAL_ERROR "ifsfit's Python package needs nanobind 2.5 or later, and found ${nanobind_VERSION}")
endif()

nanobind_add_module(ifsfit_python NB_SUPPRESS_WARNINGS bindings.cpp)
target_link_libraries(ifsfit_python PRIVATE ifsfit_cli)
set_target_properties(ifsfit_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ifsfit)
ifsfit_keep_run_path(ifsfit_python)
install(TARGETS ifsfit_python LIBRARY DESTINATION ifsfit COMPONENT python EXCLUDE_FROM_ALL)

# With this folder of the build on its path, Python imports the package as it stands.
file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ifsfit/*.py ifsfit/*.pyi)
foreach(source IN LISTS sources)
  configure_file(${source} ${source} COPYONLY)
endforeach()
