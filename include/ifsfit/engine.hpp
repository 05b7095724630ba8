// The hardware: what there is, and a back end that is opened once for much work.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "ifsfit/compute.hpp"

namespace ifsfit {

class Backend;

/// An open back end. One thread at a time may use it; open several to work side by side.
class Engine {
 public:
  /// Throws a DeviceError that says why a GPU that was asked for cannot be used.
  explicit Engine(const ComputeOptions& options = {});
  Engine(Engine&& other) noexcept;
  Engine& operator=(Engine&& other) noexcept;
  ~Engine();

  /// "cuda", "cpu" or "reference". BackendKind::kAuto is "cuda" once it has used the GPU.
  std::string name() const;
  std::string hardware() const;
  /// Why BackendKind::kAuto passed over the GPU, if it did.
  std::string remark() const;

  /// For the library's own use: runs `work` on this engine's back end and threads.
  void execute(const std::function<void(Backend&)>& work) const;

 private:
  std::shared_ptr<Backend> backend_;

  int threads_;
};

struct Device {
  ComputeOptions choice;  ///< Opens it.
  std::string name;
  std::string hardware;
  std::string problem;  ///< Why it cannot be used; empty if it can.
};

/// Every back end and GPU, usable or not, the slowest first.
std::vector<Device> list_devices();

const std::map<std::string, BackendKind>& backend_names();

/// Runs `work` with the whole process held to so many threads, or every core for 0. Unlike
/// ComputeOptions::threads, this also reaches the decoders and OpenCV.
void with_thread_limit(int threads, const std::function<void()>& work);

}  // namespace ifsfit
