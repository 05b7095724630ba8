cmake_minimum_required(VERSION 3.22)
project(ifsfit VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Recovers an iterated function system from a picture of its fractal")

option(IFSFIT_CUDA "Build the CUDA back end if nvcc is found" ON)
option(IFSFIT_MPI "Let `ifsfit batch` run under mpirun if MPI is found" ON)
option(IFSFIT_PROGRAM "Build the ifsfit program" ${PROJECT_IS_TOP_LEVEL})
option(IFSFIT_TESTS "Build the tests and benchmarks" OFF)
option(IFSFIT_WERROR "Treat warnings and register spills as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/parts.cmake)

add_subdirectory(host)
add_subdirectory(cuda)
ifsfit_add_libraries()

if(IFSFIT_PROGRAM)
  add_subdirectory(tools)
endif()
