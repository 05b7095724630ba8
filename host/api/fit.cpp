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
        photograph{picture.width, picture.height, page ? checksum_of(picture) : 0},
        input(examine(page ? page->picture : on_plain_ground(affordable(std::move(picture))),
                      options, clock)) {}

  FitRecord fit_page(const Page& scanned, Backend& backend) {
    FlatPage flat = laid_flat(scanned, options, backend, clock);
    // What a camera blurs is no density of points.
    FitOptions own = options;
    own.tone.shaded = false;
    FitRecord record = run_fit(examine(std::move(flat.picture), own, clock), own, backend);
    record.options.tone = options.tone;
    const cv::Matx33d enlarging = cv::Matx33d::diag({scanned.scale, scanned.scale, 1});
    const cv::Matx33d seen = enlarging * flat.to_page * (1 / flat.to_page(2, 2));
    View& view = record.result.model.view;
    record.result.is_slanted = is_slanted(seen, view);
    record.photograph = {photograph.checksum,
                         seen_in_photograph(record.reconstruction.figure.picture, seen,
                                            {photograph.width, photograph.height}, scanned.paper)};
    view.width = photograph.width;
    view.height = photograph.height;
    record.result.to_photograph = std::to_array((seen * enlarging.inv()).val);
    return record;
  }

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
  FitRecord::Source photograph;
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
    record = state->page ? state->fit_page(*state->page, backend)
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
