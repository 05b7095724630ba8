find_package(benchmark 1.6 REQUIRED)

add_executable(ifsfit_kernels kernels.cpp)
target_link_libraries(ifsfit_kernels PRIVATE ifsfit_core benchmark::benchmark)

add_executable(ifsfit_accuracy accuracy.cpp)
target_link_libraries(ifsfit_accuracy PRIVATE ifsfit_test_support)

if(TARGET ifsfit_emulated_backend)
  add_executable(ifsfit_launch_widths launch_widths.cpp)
  target_link_libraries(ifsfit_launch_widths PRIVATE ifsfit_emulated_backend ifsfit_emulator ifsfit_emulation ifsfit_core)
endif()
