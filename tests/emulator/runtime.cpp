// The calls of the CUDA runtime that the back end makes, on host memory. They check what a real
// device would punish: a copy in the wrong direction or past an allocation, and a launch past a
// limit.
#include "emulator/runtime.hpp"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <map>
#include <memory>
#include <utility>

#include "sorting.cuh"

namespace ifsfit::emulator {
namespace {

constexpr std::size_t kSharedWithoutOptIn = std::size_t{48} << 10;
constexpr unsigned kMostBlocksInY = 65'535;
constexpr std::byte kUninitialised{0xA5};

/// Aligned as cudaMalloc's memory is, at the least.
struct Allocation {
  static constexpr std::align_val_t kAlignment{256};
  struct Release {
    void operator()(std::byte* memory) const { operator delete(memory, kAlignment); }
  };
  std::unique_ptr<std::byte, Release> start;
  std::size_t bytes;
};
using Heap = std::map<const std::byte*, Allocation>;
Heap device_heap, pinned_heap;
std::map<const void*, std::size_t> shared_limits;

bool is_lost() {
  return controls.lost_after_launches >= 0 && tally.launches > controls.lost_after_launches;
}

cudaError_t status() { return is_lost() ? cudaErrorLaunchFailure : cudaSuccess; }

bool fails_once() {
  const bool fails = tally.allocations == controls.failed_allocation;
  if (fails) controls.failed_allocation = -1;
  return fails;
}

void* allocate(Heap& heap, std::size_t bytes) {
  ++tally.allocations;
  auto* start = static_cast<std::byte*>(operator new(bytes, Allocation::kAlignment));
  std::fill_n(start, bytes, kUninitialised);
  heap[start] = {decltype(Allocation::start)(start), bytes};
  return start;
}

bool holds(const Heap& heap, const void* start, std::size_t bytes) {
  const auto* first = static_cast<const std::byte*>(start);
  auto owner = heap.upper_bound(first);
  return owner != heap.begin() && first + bytes <= (--owner)->first + owner->second.bytes;
}

}  // namespace

cudaError_t admit_launch(const void* kernel, dim3 blocks, unsigned threads,
                         std::size_t shared_bytes) {
  ++tally.launches;
  tally.largest_grid = std::max<std::size_t>(tally.largest_grid, std::size_t{blocks.x} * blocks.y);
  tally.most_threads = std::max(tally.most_threads, threads);
  tally.most_shared_bytes = std::max(tally.most_shared_bytes, shared_bytes);
  tally.kernels.insert(kernel);
  const std::size_t shared_limit =
      shared_limits.contains(kernel) ? shared_limits[kernel] : kSharedWithoutOptIn;
  const bool fits = blocks.x > 0 && blocks.y > 0 && blocks.y <= kMostBlocksInY && threads > 0 &&
                    threads <= static_cast<unsigned>(controls.max_threads) &&
                    shared_bytes <= shared_limit;
  return fits ? status() : cudaErrorInvalidConfiguration;
}

}  // namespace ifsfit::emulator

using namespace ifsfit::emulator;

cudaError_t ifsfit::gpu::sort_floats(void* memory, std::size_t& bytes, const float* values,
                                     float* sorted, int count, cudaStream_t /*stream*/) {
  if (memory == nullptr) {
    bytes = count;
    return status();
  }
  if (!holds(device_heap, memory, count) || !holds(device_heap, sorted, count * sizeof(float)))
    return cudaErrorInvalidValue;
  std::partial_sort_copy(values, values + count, sorted, sorted + count);
  return status();
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
cudaError_t cudaGetDeviceCount(int* count) {
  if (controls.driver_error != 0) return static_cast<cudaError_t>(controls.driver_error);
  *count = controls.devices;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  return device < controls.devices ? status() : cudaErrorInvalidDevice;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* limits, int /*device*/) {
  *limits = {};
  static_cast<void>(std::snprintf(limits->name, sizeof limits->name, "emulated GPU"));
  limits->warpSize = 32;
  limits->multiProcessorCount = controls.multiprocessors;
  limits->maxThreadsPerBlock = controls.max_threads;
  limits->maxThreadsPerMultiProcessor = controls.resident_threads;
  limits->memoryPoolsSupported = controls.has_pools ? 1 : 0;
  limits->maxGridSize[0] = INT32_MAX;
  limits->maxGridSize[1] = kMostBlocksInY;
  limits->sharedMemPerBlockOptin = controls.shared_bytes;
  limits->totalGlobalMem = controls.memory_bytes;
  return status();
}

cudaError_t cudaFuncSetAttribute(const void* kernel, cudaFuncAttribute /*attribute*/, int bytes) {
  shared_limits[kernel] = bytes;
  return static_cast<std::size_t>(bytes) <= controls.shared_bytes ? status()
                                                                  : cudaErrorInvalidValue;
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  *free = std::min(controls.memory_bytes - tally.memory_in_use, controls.reported_free_bytes);
  *total = controls.memory_bytes;
  return status();
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = CUDART_VERSION;
  return cudaSuccess;
}

cudaError_t cudaMemPoolCreate(cudaMemPool_t* pool, const cudaMemPoolProps* /*properties*/) {
  *pool = reinterpret_cast<cudaMemPool_t>(&tally);
  return controls.has_pools ? status() : cudaErrorNotSupported;
}

cudaError_t cudaMemPoolSetAttribute(cudaMemPool_t /*pool*/, cudaMemPoolAttr attribute,
                                    void* value) {
  if (attribute == cudaMemPoolAttrReleaseThreshold)
    tally.kept_bytes = *static_cast<std::uint64_t*>(value);
  return status();
}

cudaError_t cudaMemPoolDestroy(cudaMemPool_t /*pool*/) { return status(); }

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  if (tally.memory_in_use + bytes > controls.memory_bytes) return cudaErrorMemoryAllocation;
  if (is_lost()) return status();
  if (fails_once()) return cudaErrorMemoryAllocation;
  tally.memory_in_use += bytes;
  *memory = allocate(device_heap, bytes);
  return cudaSuccess;
}

cudaError_t cudaFreeAsync(void* memory, cudaStream_t /*stream*/) {
  tally.memory_in_use -= device_heap.extract(static_cast<std::byte*>(memory)).mapped().bytes;
  return status();
}

cudaError_t cudaMallocFromPoolAsync(void** memory, std::size_t bytes, cudaMemPool_t /*pool*/,
                                    cudaStream_t /*stream*/) {
  return cudaMalloc(memory, bytes);
}

cudaError_t cudaFree(void* memory) {
  ++tally.waits_for_device;
  return cudaFreeAsync(memory, nullptr);
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  if (fails_once()) return cudaErrorMemoryAllocation;
  if (!is_lost()) *memory = allocate(pinned_heap, bytes);
  return status();
}

cudaError_t cudaFreeHost(void* memory) {
  pinned_heap.erase(static_cast<std::byte*>(memory));
  return status();
}

cudaError_t cudaMemsetAsync(void* start, int value, std::size_t bytes, cudaStream_t /*stream*/) {
  if (!holds(device_heap, start, bytes)) return cudaErrorInvalidValue;
  std::memset(start, value, bytes);
  return status();
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t /*stream*/) {
  if (kind == cudaMemcpyDeviceToDevice) {
    if (!holds(device_heap, to, bytes) || !holds(device_heap, from, bytes))
      return cudaErrorInvalidValue;
    std::memcpy(to, from, bytes);
    return status();
  }
  const bool up = kind == cudaMemcpyHostToDevice;
  if (!holds(up ? device_heap : pinned_heap, to, bytes) || holds(device_heap, from, bytes) == up)
    return cudaErrorInvalidValue;
  ++(up ? tally.uploads : tally.downloads);
  tally.downloaded_bytes += up ? 0 : bytes;
  std::memcpy(to, from, bytes);
  return status();
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  ++tally.streams;
  *stream = reinterpret_cast<cudaStream_t>(&tally);
  return status();
}

cudaError_t cudaStreamDestroy(cudaStream_t /*stream*/) { return status(); }

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags) {
  *event = reinterpret_cast<cudaEvent_t>(&tally);
  return (flags & cudaEventBlockingSync) != 0 ? status() : cudaErrorInvalidValue;
}

cudaError_t cudaEventQuery(cudaEvent_t /*event*/) {
  return controls.while_waiting ? cudaErrorNotReady : status();
}

cudaError_t cudaEventSynchronize(cudaEvent_t /*event*/) {
  ++tally.sleeps;
  if (controls.while_waiting) std::exchange(controls.while_waiting, nullptr)();
  return status();
}

cudaError_t cudaEventRecord(cudaEvent_t /*event*/, cudaStream_t /*stream*/) { return status(); }
cudaError_t cudaEventDestroy(cudaEvent_t /*event*/) { return status(); }
cudaError_t cudaGetLastError() { return status(); }
const char* cudaGetErrorString(cudaError_t error) {
  return error == cudaErrorLaunchFailure ? "unspecified launch failure" : "invalid call";
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
