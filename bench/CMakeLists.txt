find_package(benchmark 1.6 REQUIRED)

add_executable(ifsfit_kernels kernels.cpp)
target_link_libraries(ifsfit_kernels PRIVATE ifsfit_core benchmark::benchmark)

add_executable(ifsfit_accuracy accuracy.cpp)
target_link_libraries(ifsfit_accuracy PRIVATE ifsfit_test_support)
