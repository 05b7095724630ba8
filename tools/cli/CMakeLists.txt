ifsfit_require(CLI11 2.1)

# The Python package runs the same commands.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(main|mpi_cluster).cpp$")
add_library(ifsfit_cli STATIC ${sources})
target_include_directories(ifsfit_cli INTERFACE .)
target_link_libraries(ifsfit_cli PUBLIC ifsfit_core PRIVATE CLI11::CLI11 ${CMAKE_DL_LIBS})
target_compile_options(ifsfit_cli PRIVATE -O0)  # It only reads flags and prints.

add_executable(ifsfit_program main.cpp)
target_link_libraries(ifsfit_program PRIVATE ifsfit_cli)

file(RELATIVE_PATH to_modules ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/ifsfit)
target_compile_definitions(ifsfit_cli PRIVATE IFSFIT_TO_MODULES="${to_modules}")
set_target_properties(ifsfit_program PROPERTIES OUTPUT_NAME ifsfit RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
ifsfit_keep_run_path(ifsfit_program)
install(TARGETS ifsfit_program)

if(IFSFIT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(IFSFIT_MPI AND MPI_CXX_FOUND)
  add_library(ifsfit_mpi MODULE mpi_cluster.cpp)
  target_link_libraries(ifsfit_mpi PRIVATE ifsfit_settings MPI::MPI_CXX)
  set_target_properties(ifsfit_mpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  ifsfit_keep_run_path(ifsfit_mpi)
  add_dependencies(ifsfit_program ifsfit_mpi)
  install(TARGETS ifsfit_mpi DESTINATION ${CMAKE_INSTALL_LIBDIR}/ifsfit)
endif()
