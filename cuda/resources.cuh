// CUDA errors as exceptions, and owners for memory and streams.
#pragma once

#include "launch.cuh"

#include <algorithm>
#include <cstring>
#include <list>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "backend/results.hpp"
#include "ifsfit/error.hpp"
#include "ifsfit/stopwatch.hpp"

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
    case cudaErrorSystemNotReady:
      return "this machine's GPUs are joined by NVSwitch, and NVIDIA's fabric manager is not "
             "running; start the nvidia-fabricmanager service, in the driver's version";
    case cudaErrorDevicesUnavailable:
      return "the GPU is busy: another process holds it in exclusive mode, or its compute mode "
             "prohibits use (see nvidia-smi)";
    case cudaErrorInitializationError:
      return "CUDA cannot start in this process, as happens after fork() in one that has used it; "
             "start workers afresh (in Python, with multiprocessing's \"spawn\")";
    case cudaErrorStubLibrary:
      return "the libcuda.so that was loaded is the toolkit's stub; take its `stubs` folder off "
             "the library path";
    case cudaErrorLaunchTimeout:
      return "the display's watchdog ended a kernel that ran too long; choose a GPU that drives no "
             "display with --device, or use --backend cpu";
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
  void operator()(CUevent_st* event) const { static_cast<void>(cudaEventDestroy(event)); }
  void operator()(CUmemPoolHandle_st* pool) const { static_cast<void>(cudaMemPoolDestroy(pool)); }
};

using Pool = std::unique_ptr<CUmemPoolHandle_st, Release>;

/// It keeps so much of what is freed. The default pool, which other libraries in the process share,
/// would hand all of it back to the driver at every wait.
inline Pool make_pool(int device, std::uint64_t kept_bytes) {
  cudaMemPoolProps properties{};
  properties.allocType = cudaMemAllocationTypePinned;
  properties.location.type = cudaMemLocationTypeDevice;
  properties.location.id = device;
  cudaMemPool_t made = nullptr;
  check(cudaMemPoolCreate(&made, &properties), "creating a memory pool");
  Pool pool(made);
  check(cudaMemPoolSetAttribute(made, cudaMemPoolAttrReleaseThreshold, &kept_bytes),
        "creating a memory pool");
  return pool;
}

/// A queue of work on the current device, and memory that is taken and freed in its order.
class Stream {
 public:
  /// Without a pool, freeing memory waits for every stream of the device.
  explicit Stream(cudaMemPool_t pool) : pool_(pool) {
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    stream_.reset(stream);
    cudaEvent_t event = nullptr;
    check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | cudaEventDisableTiming),
          "creating an event");
    end_.reset(event);
  }

  cudaStream_t get() const { return stream_.get(); }

  /// Waking a thread takes as long as a short call, so it polls at first. It then sleeps, where
  /// cudaStreamSynchronize would keep a core spinning.
  void wait() const {
    constexpr double kPollingSeconds = 2e-4;
    check(cudaEventRecord(end_.get(), get()), "running a kernel");
    const Stopwatch watch;
    do {
      const cudaError_t status = cudaEventQuery(end_.get());
      if (status != cudaErrorNotReady) return check(status, "running a kernel");
      static_cast<void>(cudaGetLastError());
    } while (watch.seconds() < kPollingSeconds);
    check(cudaEventSynchronize(end_.get()), "running a kernel");
  }

  void drain() const {
    static_cast<void>(cudaEventRecord(end_.get(), get()));
    static_cast<void>(cudaEventSynchronize(end_.get()));
  }

  void* allocate(std::size_t bytes) const {
    void* memory = nullptr;
    check(pool_ != nullptr ? cudaMallocFromPoolAsync(&memory, bytes, pool_, get())
                           : cudaMalloc(&memory, bytes),
          "allocating device memory");
    return memory;
  }

  void free(void* memory) const {
    static_cast<void>(pool_ != nullptr ? cudaFreeAsync(memory, get()) : cudaFree(memory));
  }

 private:
  cudaMemPool_t pool_;
  std::unique_ptr<CUstream_st, Release> stream_;
  std::unique_ptr<CUevent_st, Release> end_;
};

/// Device memory that only grows, so a search stops allocating after its first large batch.
class Scratch {
 public:
  explicit Scratch(const Stream& stream) : words_(nullptr, {&stream}) {}

  /// The content is lost if it has to grow.
  std::uint32_t* reserve(std::size_t bytes) {
    if (bytes > capacity_) {
      capacity_ = 0;
      words_.reset();
      words_.reset(static_cast<std::uint32_t*>(words_.get_deleter().stream->allocate(bytes)));
      capacity_ = bytes;
    }
    return words_.get();
  }

 private:
  struct Free {
    const Stream* stream;
    void operator()(std::uint32_t* memory) const { stream->free(memory); }
  };

  std::unique_ptr<std::uint32_t, Free> words_;
  std::size_t capacity_ = 0;
};

/// Copies of vectors, which stay on the device for as long as their owners live. Any thread may ask
/// for one, and use it on any stream.
class Residents {
 public:
  explicit Residents(cudaMemPool_t pool) : stream_(pool) {}

  template <class T>
  const T* of(const std::shared_ptr<const void>& owner, const std::vector<T>& values) {
    const std::scoped_lock lock(mutex_);
    // A call holds its owners until its kernels have ended, so nothing reads these any more.
    copies_.remove_if([](const Copy& copy) { return copy.owner.expired(); });
    if (values.empty()) return nullptr;
    for (const Copy& copy : copies_) {
      if (copy.original == values.data()) return static_cast<const T*>(copy.data);
    }
    Scratch memory(stream_);
    void* data = memory.reserve(values.size() * sizeof(T));
    check(cudaMemcpyAsync(data, values.data(), values.size() * sizeof(T), cudaMemcpyHostToDevice,
                          stream_.get()),
          "uploading a picture");
    stream_.wait();
    copies_.push_back({owner, values.data(), data, std::move(memory)});
    return static_cast<const T*>(data);
  }

 private:
  struct Copy {
    std::weak_ptr<const void> owner;
    const void *original, *data;
    Scratch memory;
  };

  Stream stream_;
  std::mutex mutex_;
  std::list<Copy> copies_;
};

/// A pinned buffer and its twin on the device, copied in one piece.
class Transfer {
 public:
  /// Room for an ordinary generation, so that most searches never grow it.
  static constexpr std::size_t kFirstBytes = std::size_t{4} << 20;

  explicit Transfer(const Stream& stream) : stream_(stream), twin_(stream) { reserve(1); }

  /// Lays the parts end to end and starts their upload; returns where each will be.
  template <class... Parts>
  auto upload(std::span<const Parts>... parts) {
    reserve((aligned(parts.size_bytes()) + ...));
    std::size_t used = 0;
    const auto place = [&]<class T>(std::span<const T> part) {
      const std::size_t at = std::exchange(used, used + aligned(part.size_bytes()));
      if (!part.empty()) std::memcpy(pinned_.get() + at, part.data(), part.size_bytes());
      return reinterpret_cast<const T*>(device_ + at);
    };
    const std::tuple<const Parts*...> places{place(parts)...};
    check(cudaMemcpyAsync(device_, pinned_.get(), used, cudaMemcpyHostToDevice, stream_.get()),
          "uploading a batch");
    return places;
  }

  /// Gives `launch` zeroed device memory for each vector, waits for its kernels, and fills the
  /// vectors with what they wrote.
  template <class Launch, class... Parts>
  void download_after(const Launch& launch, std::vector<Parts>&... parts) {
    const std::size_t all = (aligned(bytes_in(parts)) + ...);
    reserve(all);
    check(cudaMemsetAsync(device_, 0, all, stream_.get()), "clearing results");
    std::size_t used = 0;
    const auto next = [&](const auto& part) {
      return std::exchange(used, used + aligned(bytes_in(part)));
    };
    std::apply(launch, std::tuple<Parts*...>{reinterpret_cast<Parts*>(device_ + next(parts))...});
    check(cudaMemcpyAsync(pinned_.get(), device_, all, cudaMemcpyDeviceToHost, stream_.get()),
          "downloading results");
    stream_.wait();
    used = 0;
    (std::copy_n(reinterpret_cast<const Parts*>(pinned_.get() + next(parts)), parts.size(),
                 parts.begin()),
     ...);
  }

 private:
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

  static std::size_t aligned(std::size_t bytes) { return (bytes + 15) / 16 * 16; }

  const Stream& stream_;
  std::unique_ptr<std::byte, Release> pinned_;
  Scratch twin_;
  std::byte* device_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace ifsfit::gpu
