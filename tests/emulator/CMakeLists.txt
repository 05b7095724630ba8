get_property(cuda_includes GLOBAL PROPERTY IFSFIT_CUDA_INCLUDES)
if(NOT cuda_includes)
  message(STATUS "ifsfit: without the CUDA toolkit's headers, the kernels are not tested on the CPU")
  return()
endif()

find_library(IFSFIT_BOOST_CONTEXT boost_context REQUIRED)
add_library(ifsfit_emulation INTERFACE)

target_include_directories(ifsfit_emulation SYSTEM INTERFACE ${cuda_includes})
target_include_directories(ifsfit_emulation INTERFACE ..)
# As on the device, a grid's floats are added to as integers.
target_compile_options(ifsfit_emulation INTERFACE -fno-strict-aliasing -Wno-psabi)
target_link_libraries(ifsfit_emulation INTERFACE ifsfit_settings GTest::gmock_main ${IFSFIT_BOOST_CONTEXT})

add_library(ifsfit_emulator OBJECT runtime.cpp scheduler.cpp)
add_library(ifsfit_emulator_tests OBJECT ../backend/agreement_test.cpp device_test.cpp)
target_link_libraries(ifsfit_emulator PRIVATE ifsfit_emulation)
target_link_libraries(ifsfit_emulator_tests PRIVATE ifsfit_emulation)
target_compile_options(ifsfit_emulator_tests PRIVATE -O0)

# backend.cpp defines what the library's CUDA part does, so the linker never takes that part.
add_library(ifsfit_emulated_backend OBJECT backend.cpp)
target_link_libraries(ifsfit_emulated_backend PRIVATE ifsfit_emulation)

function(add_emulated_tests name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE ifsfit_emulation ifsfit_emulator ifsfit_emulator_tests ifsfit_test_support)
endfunction()

add_emulated_tests(kernels_on_cpu fit_test.cpp philox_test.cpp)
target_link_libraries(kernels_on_cpu PRIVATE ifsfit_emulated_backend)
target_compile_options(kernels_on_cpu PRIVATE -O0)
add_test(NAME kernels_on_cpu COMMAND kernels_on_cpu --gtest_filter=-*/cpu)

foreach(sanitizer IN ITEMS address thread)
  add_emulated_tests(kernels_${sanitizer}_sanitized backend.cpp)
  target_compile_options(kernels_${sanitizer}_sanitized PRIVATE -O1 -g1 -fsanitize=${sanitizer})
  target_link_options(kernels_${sanitizer}_sanitized PRIVATE -fsanitize=${sanitizer})
  # The full check of the device runs every kind of work too, and a sanitizer makes that slow.
  add_test(NAME kernels_${sanitizer}_sanitized
           COMMAND kernels_${sanitizer}_sanitized --gtest_filter=-*/cpu:FaultyDevice.*:*.OnEveryKindOfWork/*)
endforeach()
# It is by far the longest test, so it must start first.
set_tests_properties(kernels_thread_sanitized PROPERTIES COST 1000)

# The proof that the check above can fail.
foreach(fault IN ITEMS AnAtomic ABarrier)
  add_test(NAME race_is_caught_without_${fault}
           COMMAND kernels_thread_sanitized --gtest_also_run_disabled_tests --gtest_filter=*Without${fault})
  set_tests_properties(race_is_caught_without_${fault} PROPERTIES
    PASS_REGULAR_EXPRESSION "ThreadSanitizer: data race" ENVIRONMENT TSAN_OPTIONS=halt_on_error=1)
endforeach()
