// What the scheduler asks of the emulated runtime.
#pragma once

#include "emulator/cuda_on_cpu.hpp"

namespace ifsfit::emulator {

/// Counts the launch, and refuses it where a real device would.
cudaError_t admit_launch(const void* kernel, dim3 blocks, unsigned threads,
                         std::size_t shared_bytes);

}  // namespace ifsfit::emulator
