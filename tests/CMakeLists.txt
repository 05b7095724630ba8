find_package(GTest 1.11 REQUIRED CONFIG)

add_library(ifsfit_test_support STATIC support/codes.cpp support/curves.cpp support/degrade.cpp support/kinds.cpp support/misses.cpp support/scenes.cpp support/systems.cpp)
set_target_properties(ifsfit_test_support PROPERTIES UNITY_BUILD ON)
target_include_directories(ifsfit_test_support PUBLIC .)
target_compile_definitions(ifsfit_test_support PUBLIC
  IFSFIT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" IFSFIT_PROGRAM="$<TARGET_FILE:ifsfit_program>")
target_link_libraries(ifsfit_test_support PUBLIC ifsfit_core)

# The tests' own code is not worth optimising, and as one unit it parses GoogleTest once.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER sources EXCLUDE REGEX "/tests/(emulator/|backend/agreement_test)")
add_executable(ifsfit_tests ${sources})
target_compile_options(ifsfit_tests PRIVATE -O0)
target_link_libraries(ifsfit_tests PRIVATE ifsfit_test_support GTest::gmock_main Eigen3::Eigen)
set_target_properties(ifsfit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
add_dependencies(ifsfit_tests ifsfit_program)
include(GoogleTest)
gtest_discover_tests(ifsfit_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)

# A program of their own, which the bundle carries to a card.
add_executable(agreement-tests backend/agreement_test.cpp)
target_compile_options(agreement-tests PRIVATE -O0)
target_link_libraries(agreement-tests PRIVATE ifsfit_core GTest::gtest_main)
gtest_discover_tests(agreement-tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
add_test(NAME agreement_can_require_a_gpu
         COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/expect-failure "1 FAILED TEST" $<TARGET_FILE:agreement-tests> --require-gpu --gtest_filter=*Empty*/cuda)
set_tests_properties(agreement_can_require_a_gpu PROPERTIES ENVIRONMENT CUDA_VISIBLE_DEVICES=-1)

if(IFSFIT_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_test(NAME python_package
           COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python_package PROPERTIES
    ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;IFSFIT_PROGRAM=$<TARGET_FILE:ifsfit_program>")
endif()

add_test(NAME gpu_generations COMMAND ${CMAKE_COMMAND} -P ${CMAKE_CURRENT_SOURCE_DIR}/gpu_generations_test.cmake)

add_subdirectory(emulator)
add_subdirectory(fuzz)
