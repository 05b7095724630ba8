// Shows how much of a fit's work would be in launches that are wide enough to fill a GPU.
//   ifsfit_launch_widths PICTURE [MAPS]
// Each call runs on the CPU, whose time is the measure of its work, and is also made on the CUDA
// back end over an emulated card that only notes the launches. Nothing here is a GPU's time.
#include <fmt/core.h>

#include <map>

#include "devices/factory.hpp"
#include "devices/routing_backend.hpp"
#include "devices/threads.hpp"
#include "emulator/controls.hpp"
#include "search/pipeline.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kWideThreads = 20'000;
constexpr int kMultiprocessors = 128;   // An RTX 4090's.
constexpr double kAmpleSeconds = 3600;  // The schedule, not this machine's speed, ends the fit.

struct Work {
  double all = 0, any_wide = 0, all_wide = 0;
};

class Shadowed final : public RoutingBackend<Shadowed> {
 public:
  std::string name() const override { return cpu_->name(); }
  std::string hardware() const override { return cpu_->hardware(); }
  std::size_t codes_to_fill() const override { return gpu_->codes_to_fill(); }

  template <class Call>
  std::invoke_result_t<Call, Backend&> route(std::string_view kind, std::size_t /*work*/,
                                             const Call& call) {
    std::vector<std::size_t>& widths = emulator::tally.widths;
    widths.clear();
    call(*gpu_);
    const Stopwatch watch;
    auto result = call(*cpu_);
    const double seconds = watch.seconds();
    const auto wide =
        std::ranges::count_if(widths, [](std::size_t width) { return width >= kWideThreads; });
    for (Work* work : {&by_kind[kind], &by_kind["total"]}) {
      work->all += seconds;
      work->any_wide += wide > 0 ? seconds : 0;
      work->all_wide += wide == std::ssize(widths) ? seconds : 0;
    }
    return result;
  }

  std::map<std::string_view, Work> by_kind;

 private:
  std::unique_ptr<Backend> cpu_ = open_backend({BackendKind::kCpu});
  std::unique_ptr<Backend> gpu_ = open_backend({BackendKind::kCuda});
};

void report(const std::string& picture, std::optional<int> maps) {
  emulator::controls = {.multiprocessors = kMultiprocessors, .only_counts = true};
  Shadowed backend;
  FitOptions options{.time_limit = kAmpleSeconds};
  if (maps) options.maps = {*maps, *maps};
  // On one thread, no other step's work counts as a call's.
  with_threads(1, [&] { run_fit(examine(load_picture(picture), options), options, backend); });
  fmt::print("call           CPU seconds  with a wide launch  with only wide launches\n");
  for (const auto& [kind, work] : backend.by_kind)
    fmt::print("{:14} {:11.2f} {:18.0f}% {:23.0f}%\n", kind, work.all,
               100 * work.any_wide / work.all, 100 * work.all_wide / work.all);
}

}  // namespace
}  // namespace ifsfit

int main(int count, char** words) {
  try {
    if (count < 2) throw ifsfit::InputError("usage: ifsfit_launch_widths PICTURE [MAPS]");
    ifsfit::report(words[1], count > 2 ? std::optional(std::stoi(words[2])) : std::nullopt);
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
