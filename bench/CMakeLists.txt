find_package(benchmark 1.6 REQUIRED)

add_executable(ifsfit_kernels kernels.cpp)
target_link_libraries(ifsfit_kernels PRIVATE ifsfit_core benchmark::benchmark)

add_executable(ifsfit_accuracy accuracy.cpp)
target_link_libraries(ifsfit_accuracy PRIVATE ifsfit_test_support)

# The search never reads the clock, so with no time limit these counts are the same on every machine.
# The runs reach past the known false verdicts, so that these cannot grow unseen.
function(guard_accuracy suite cases least_solved most_false)
  add_test(NAME accuracy_${suite}
           COMMAND ifsfit_accuracy ${suite} 1 time-limit=1e6 first=${cases} least-solved=${least_solved} most-false=${most_false} ${ARGN})
endfunction()
guard_accuracy(textbook 24 24 0)
guard_accuracy(many 3 3 0 every=3)
guard_accuracy(degraded 16 16 0 every=4)
guard_accuracy(random 10 10 0)
guard_accuracy(blurred 6 6 0)
guard_accuracy(shaded 4 3 1)
add_test(NAME accuracy_squared_code COMMAND ifsfit_accuracy shaded 1 time-limit=1e6 from=15 first=1 least-solved=1)
guard_accuracy(stages 8 6 2)
guard_accuracy(cut 12 10 2)
guard_accuracy(decorated 4 4 0)
guard_accuracy(trees 6 6 0)
guard_accuracy(islands 4 4 0)
guard_accuracy(fillers 3 3 0)
guard_accuracy(plants 4 4 0)
guard_accuracy(ruled 6 6 0)
guard_accuracy(blended 4 4 0)
guard_accuracy(bent 12 8 4 effort=0.3)
add_test(NAME accuracy_floors_can_fail
         COMMAND ${PROJECT_SOURCE_DIR}/tests/expect-failure "below the floors" $<TARGET_FILE:ifsfit_accuracy> textbook 7 first=1 least-solved=2)

add_executable(ifsfit_card_gain card_gain.cpp)
target_link_libraries(ifsfit_card_gain PRIVATE ifsfit_core)
