# A project that uses ifsfit: the installed one, or with -DIFSFIT_GIT_URL=... one that it fetches.
cmake_minimum_required(VERSION 3.22)
project(recover LANGUAGES CXX)

set(IFSFIT_GIT_URL "" CACHE STRING "Fetch ifsfit from this repository")
set(IFSFIT_GIT_TAG main CACHE STRING "At this tag or commit")
if(IFSFIT_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(ifsfit GIT_REPOSITORY ${IFSFIT_GIT_URL} GIT_TAG ${IFSFIT_GIT_TAG})
  FetchContent_MakeAvailable(ifsfit)
else()
  find_package(ifsfit 1.0 REQUIRED)
endif()

add_executable(recover main.cpp)
target_link_libraries(recover PRIVATE ifsfit::ifsfit)
