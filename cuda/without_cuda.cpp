// Takes the CUDA back end's place in a build without nvcc.
#include "cuda_backend.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {
namespace {

constexpr const char* kCause =
    "this ifsfit was built without CUDA; put nvcc on the PATH and build it anew";

}  // namespace

int count_cuda_devices() { throw DeviceError(kCause); }

std::unique_ptr<Backend> make_cuda_backend(int /*device*/) { throw DeviceError(kCause); }

}  // namespace ifsfit
