// Where the work runs. Every choice gives the same result.
#pragma once

namespace ifsfit {

enum class BackendKind {
  kAuto,  ///< Starts on the CPU, and uses the GPU for the calls that are worth the trip.
  kCuda,
  kCpu,        ///< Vector instructions and threads.
  kReference,  ///< Plain loops on one thread.
};

struct ComputeOptions {
  BackendKind backend = BackendKind::kAuto;
  int device = 0;   ///< Which GPU.
  int threads = 0;  ///< 0 for every core.
};

}  // namespace ifsfit
