// CUDA errors as exceptions, and owners for memory and streams.
#pragma once

#include "launch.cuh"

#include <algorithm>
#include <cstring>
#include <list>
#include <memory>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "ifsfit/error.hpp"

namespace ifsfit::gpu {

inline std::string explain(cudaError_t status) {
  switch (status) {
    case cudaErrorInsufficientDriver:
      return "no NVIDIA driver is loaded, or it is too old for CUDA " +
             std::to_string(CUDART_VERSION / 1000) + ", which needs driver " +
             (CUDART_VERSION < 13'000 ? "525" : "580") + " (in Docker, pass --gpus all)";
    case cudaErrorSystemDriverMismatch:
      return "the NVIDIA driver's library and its kernel module differ in version; reboot after "
             "updating the driver";
    case cudaErrorCompatNotSupportedOnDevice:
      return "CUDA's forward-compatibility library is in use, which only data-centre cards "
             "support; take its `compat` folder off the library path, or update the driver";
    case cudaErrorDevicesUnavailable:
      return "the GPU is busy: another process holds it in exclusive mode, or its compute mode "
             "prohibits use (see nvidia-smi)";
    case cudaErrorNoDevice:
      return "the driver sees no GPU (is CUDA_VISIBLE_DEVICES set?)";
    case cudaErrorMemoryAllocation:
      return "the GPU is out of memory; free some, or use --backend cpu";
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
    case cudaErrorUnsupportedPtxVersion:
      return "this build has no code that this GPU and driver can run; set "
             "CMAKE_CUDA_ARCHITECTURES, "
             "and use CUDA 12 for cards before Turing";
    default:
      return std::string("the GPU failed or was lost: ") + cudaGetErrorString(status);
  }
}

inline void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());  // Or the next launch would report it again.
  throw DeviceError(explain(status) + " [" + doing + "]");
}

// Releases cannot throw, and fail only on a device that is already lost and reported.
struct Release {
  void operator()(std::byte* pinned) const { static_cast<void>(cudaFreeHost(pinned)); }
  void operator()(CUstream_st* stream) const { static_cast<void>(cudaStreamDestroy(stream)); }
};

struct ReleaseOnDevice {
  void operator()(std::uint32_t* memory) const { static_cast<void>(cudaFree(memory)); }
};

/// Device memory that only grows, so a search stops allocating after its first large batch.
class Scratch {
 public:
  /// The content is lost if it has to grow.
  std::uint32_t* reserve(std::size_t bytes) {
    if (bytes > capacity_) {
      capacity_ = 0;
      words_.reset();
      void* memory = nullptr;
      check(cudaMalloc(&memory, bytes), "allocating device memory");
      words_.reset(static_cast<std::uint32_t*>(memory));
      capacity_ = bytes;
    }
    return words_.get();
  }

 private:
  std::unique_ptr<std::uint32_t, ReleaseOnDevice> words_;
  std::size_t capacity_ = 0;
};

/// Copies of vectors, which stay on the device for as long as their owners live.
class Residents {
 public:
  template <class T>
  const T* of(const std::shared_ptr<const void>& owner, const std::vector<T>& values,
              cudaStream_t stream) {
    copies_.remove_if([](const Copy& copy) { return copy.owner.expired(); });
    if (values.empty()) return nullptr;
    for (const Copy& copy : copies_) {
      if (copy.original == values.data()) return static_cast<const T*>(copy.data);
    }
    Scratch memory;
    void* data = memory.reserve(values.size() * sizeof(T));
    // From memory that is not pinned, this returns once it has read the values.
    check(cudaMemcpyAsync(data, values.data(), values.size() * sizeof(T), cudaMemcpyHostToDevice,
                          stream),
          "uploading a picture");
    copies_.push_back({owner, values.data(), data, std::move(memory)});
    return static_cast<const T*>(data);
  }

 private:
  struct Copy {
    std::weak_ptr<const void> owner;
    const void *original, *data;
    Scratch memory;
  };
  std::list<Copy> copies_;
};

/// A pinned buffer and its twin on the device, copied in one piece.
class Transfer {
 public:
  /// Room for an ordinary generation, so that most searches never grow it.
  static constexpr std::size_t kFirstBytes = std::size_t{4} << 20;

  /// Lays the parts end to end and starts their upload; returns where each will be.
  template <class... Parts>
  auto upload(cudaStream_t stream, std::span<const Parts>... parts) {
    reserve((aligned(parts.size_bytes()) + ...));
    std::size_t used = 0;
    const auto place = [&]<class T>(std::span<const T> part) {
      const std::size_t at = std::exchange(used, used + aligned(part.size_bytes()));
      if (!part.empty()) std::memcpy(pinned_.get() + at, part.data(), part.size_bytes());
      return reinterpret_cast<const T*>(device_ + at);
    };
    const std::tuple<const Parts*...> places{place(parts)...};
    check(cudaMemcpyAsync(device_, pinned_.get(), used, cudaMemcpyHostToDevice, stream),
          "uploading a batch");
    return places;
  }

  /// Zeroed device memory for kernels to fill.
  template <class T>
  T* blank(cudaStream_t stream, std::size_t bytes) {
    reserve(bytes);
    check(cudaMemsetAsync(device_, 0, bytes, stream), "clearing results");
    return reinterpret_cast<T*>(device_);
  }

  /// Waits for the stream's kernels, then returns what they wrote, here or at `elsewhere`.
  template <class T>
  const T* download(cudaStream_t stream, std::size_t bytes, const void* elsewhere = nullptr) {
    check(cudaMemcpyAsync(pinned_.get(), elsewhere != nullptr ? elsewhere : device_, bytes,
                          cudaMemcpyDeviceToHost, stream),
          "downloading results");
    check(cudaStreamSynchronize(stream), "running a kernel");
    return reinterpret_cast<const T*>(pinned_.get());
  }

  void reserve(std::size_t bytes) {
    if (bytes <= capacity_) return;
    const std::size_t wanted = std::max(bytes + bytes / 2, kFirstBytes);
    capacity_ = 0;
    pinned_.reset();
    void* memory = nullptr;
    check(cudaMallocHost(&memory, wanted), "allocating pinned memory");
    pinned_.reset(static_cast<std::byte*>(memory));
    device_ = reinterpret_cast<std::byte*>(twin_.reserve(wanted));
    capacity_ = wanted;
  }

 private:
  static std::size_t aligned(std::size_t bytes) { return (bytes + 15) / 16 * 16; }

  std::unique_ptr<std::byte, Release> pinned_;
  Scratch twin_;
  std::byte* device_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace ifsfit::gpu
