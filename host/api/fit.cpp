#include "devices/threads.hpp"
#include "ifsfit/record.hpp"
#include "search/pipeline.hpp"

namespace ifsfit {

struct FitJob::State {
  State(Picture picture, FitOptions given, Stopwatch clock)
      : options(std::move(given)), input(examine(std::move(picture), options, clock)) {}

  FitOptions options;
  FitInput input;
};

FitJob::FitJob(Picture picture, FitOptions options, Stopwatch clock) {
  with_threads(options.compute.threads, [&] {
    state_ = std::make_unique<State>(std::move(picture), std::move(options), clock);
  });
}

FitJob::FitJob(FitJob&& other) noexcept = default;
FitJob& FitJob::operator=(FitJob&& other) noexcept = default;
FitJob::~FitJob() = default;

FitRecord FitJob::run(const Engine& engine) && {
  const std::unique_ptr<State> state = std::move(state_);
  FitRecord record;
  engine.execute([&](Backend& backend) {
    record = run_fit(std::move(state->input), state->options, backend);
  });
  return record;
}

FitRecord record_fit(Picture picture, const FitOptions& options) {
  FitJob job(std::move(picture), options);
  return std::move(job).run(Engine(options.compute));
}

FitResult fit(const Picture& picture, const FitOptions& options) {
  return record_fit(picture, options).result;
}

}  // namespace ifsfit
