// The program must start on any x86-64, so it is compiled for the oldest. A function with this
// mark also gets a copy for processors with each named feature, chosen when the program loads.
#pragma once

// The choice is made before ThreadSanitizer's run time is ready for it.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define IFSFIT_CLONED_FOR(...) __attribute__((target_clones(__VA_ARGS__, "default")))
#else
#define IFSFIT_CLONED_FOR(...)
#endif
