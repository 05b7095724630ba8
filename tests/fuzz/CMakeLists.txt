# tools/fuzz builds these with clang and libFuzzer. Any other build replays their seeds, as tests.
foreach(format IN ITEMS model picture density pifs contour)
  add_executable(${format}_fuzzer ${format}_fuzzer.cpp)
  if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
    # The search is left out, since instrumenting it would double this build.
    target_link_libraries(${format}_fuzzer PRIVATE ifsfit_model ifsfit_lsystem ifsfit_imageio ifsfit_codec
                          ifsfit_picture ifsfit_render ifsfit_backend ifsfit_cpu ifsfit_devices ifsfit_cuda)
    target_link_options(${format}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    target_link_libraries(${format}_fuzzer PRIVATE ifsfit_core)
    target_sources(${format}_fuzzer PRIVATE replay.cpp)
    add_test(NAME fuzz_seeds_${format} COMMAND sh -c [["$0" "$1" "seeds/$1" && "$2" "seeds/$1"/*]]
             ${CMAKE_CURRENT_SOURCE_DIR}/write-seeds ${format} $<TARGET_FILE:${format}_fuzzer>)
  endif()
endforeach()
