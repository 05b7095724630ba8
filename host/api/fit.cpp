#include "devices/threads.hpp"
#include "ifsfit/record.hpp"
#include "picture/backdrop.hpp"
#include "picture/checkerboard.hpp"
#include "picture/reduction.hpp"
#include "report/records.hpp"
#include "search/pipeline.hpp"
#include "slant/page_fit.hpp"

namespace ifsfit {
namespace {

/// The user has said nothing that holds only for the picture as it is.
bool is_left_to_us(const FitOptions& options) {
  const InkOptions& ink = options.ink;
  const ToneOptions& tone = options.tone;
  return options.preset == Preset::kDefault &&
         !(ink.crop || ink.mask || ink.background || ink.threshold || ink.figure || options.view ||
           options.init || options.echo || tone.shaded.value_or(false) || tone.curve ||
           tone.blur) &&
         options.maps.value_or(MapRange{}).least <= detail::kMaxKernelMaps;
}

}  // namespace

struct FitJob::State {
  State(Picture picture, FitOptions chosen, Stopwatch started)
      : given(std::move(chosen)),
        options(given),
        clock(started),
        page(is_left_to_us(options) ? page_in(picture) : std::nullopt),
        photograph(page ? picture : Picture()),
        // A page is examined here only so that a bad option is refused at once.
        input(examine(page ? page->picture : on_plain_ground(affordable(std::move(picture))),
                      options, clock)) {}

  Picture affordable(Picture picture) {
    const double most = affordable_pixels(options);
    if (static_cast<double>(picture.pixels.size()) <= most) return picture;
    source = {picture.width, picture.height, checksum_of(picture)};
    return reduced_to(most, picture, options);
  }

  Picture on_plain_ground(Picture picture) {
    checked_region(picture, options.ink);
    std::optional<Picture> plain = without_checkerboard(picture);
    if (!plain) return picture;
    checkered = std::move(picture);
    return std::move(*plain);
  }

  FitOptions given;
  FitOptions options;  ///< In the pixels of `input`.
  Stopwatch clock;
  std::optional<Page> page;
  Picture photograph;
  std::optional<FitRecord::Source> source;
  std::optional<Picture> checkered;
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
    record = state->page ? fit_page(*state->page, std::move(state->photograph), state->options,
                                    backend, state->clock)
                         : run_fit(std::move(state->input), state->options, backend);
  });
  if (state->checkered) record.original.picture = std::move(*state->checkered);
  record.source = state->source;
  if (record.source) {
    record.options.ink = std::move(state->given.ink);
    record.options.tone = state->given.tone;
    record.result.model.view.width = record.source->width;
    record.result.model.view.height = record.source->height;
  }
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
