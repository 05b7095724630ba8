// The CUDA back end's own source, host code and kernels alike, compiled for the CPU.
#include "cuda_backend.cu"  // NOLINT(bugprone-suspicious-include)
