// Where the work runs. Every choice gives the same result.
#pragma once

namespace ifsfit {

enum class BackendKind {
  kAuto,  ///< The GPU if it passes a check against the CPU, else kCpu.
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
