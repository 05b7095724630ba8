if(IFSFIT_CUDA AND NOT CMAKE_CUDA_COMPILER AND DEFINED ENV{CUDACXX})
  # As for any compiler that CMake takes from the environment, flags may follow the program.
  get_filename_component(named "$ENV{CUDACXX}" PROGRAM PROGRAM_ARGS flags)
  set(CMAKE_CUDA_COMPILER "${named}" CACHE FILEPATH "nvcc")
  string(APPEND CMAKE_CUDA_FLAGS_INIT "${flags}")
  if(NOT named)
    message(WARNING "ifsfit: CUDACXX is '$ENV{CUDACXX}', which is not a program")
  endif()
elseif(IFSFIT_CUDA)
  find_program(CMAKE_CUDA_COMPILER nvcc HINTS ENV CUDA_PATH PATHS /usr/local/cuda PATH_SUFFIXES bin)
endif()
if(IFSFIT_CUDA AND CMAKE_CUDA_COMPILER)
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --version OUTPUT_VARIABLE banner ERROR_QUIET)
  string(REGEX MATCH "release ([0-9.]+)" release "${banner}")
  if(NOT release OR CMAKE_MATCH_1 VERSION_LESS 12)
    message(WARNING "ifsfit: ${CMAKE_CUDA_COMPILER} is not nvcc 12 or later, so there will be no CUDA "
                    "back end. Name a newer one in CUDACXX, and configure a fresh build folder.")
    set(IFSFIT_CUDA OFF)
  endif()
endif()
if(NOT IFSFIT_CUDA OR NOT CMAKE_CUDA_COMPILER)
  message(STATUS "ifsfit: building without the CUDA back end")
  ifsfit_add_part(cuda SOURCES without_cuda.cpp)
  return()
endif()

# By default: machine code for each major generation that this nvcc knows, which also runs on
# that generation's later cards, and PTX of the newest for cards to come.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  execute_process(COMMAND ${CMAKE_CUDA_COMPILER} --list-gpu-arch OUTPUT_VARIABLE listed COMMAND_ERROR_IS_FATAL ANY)
  string(REGEX MATCHALL "[0-9]+" known "${listed}")
  list(FILTER known INCLUDE REGEX "^(75|[6-9]0|1[0-9]0)$")
  list(SORT known COMPARE NATURAL)
  list(POP_BACK known newest)
  list(TRANSFORM known APPEND "-real")
  set(CMAKE_CUDA_ARCHITECTURES ${known} ${newest} CACHE STRING "GPU generations to compile for")
endif()
enable_language(CUDA)
# Before 3.25.2, CMake does not know nvcc's flag for C++20.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
find_package(CUDAToolkit 12 REQUIRED)
message(STATUS "ifsfit: building the CUDA back end for ${CMAKE_CUDA_ARCHITECTURES}")
set_property(GLOBAL PROPERTY IFSFIT_CUDA_INCLUDES ${CUDAToolkit_INCLUDE_DIRS})

# The static runtime looks for the driver only when it is first used, so the program starts
# without one. It is linked by path, so that projects that embed us need not enable CUDA.
get_target_property(runtime CUDA::cudart_static IMPORTED_LOCATION)
ifsfit_add_part(cuda SOURCES cuda_backend.cu sorting.cu USES ${runtime} Threads::Threads ${CMAKE_DL_LIBS} rt)
set_target_properties(ifsfit_cuda PROPERTIES CUDA_RUNTIME_LIBRARY None)
target_compile_options(ifsfit_cuda PRIVATE
  -fmad=false --expt-relaxed-constexpr --threads=0 -Xcompiler=-Wall,-Wextra,-ffp-contract=off
  "$<$<BOOL:${IFSFIT_WERROR}>:--Werror=all-warnings;-Xcompiler=-Werror;-Xptxas=-Werror>")
# Spills in CUB's kernels are not ours to mend.
set_source_files_properties(cuda_backend.cu PROPERTIES COMPILE_OPTIONS -Xptxas=-warn-spills)
set_source_files_properties(sorting.cu PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(IFSFIT_WERROR)
  set_property(TARGET ifsfit_cuda PROPERTY CUDA_COMPILER_LAUNCHER
    ${PROJECT_SOURCE_DIR}/cmake/check-stack 1024 ${CMAKE_CUDA_COMPILER_LAUNCHER})
endif()
