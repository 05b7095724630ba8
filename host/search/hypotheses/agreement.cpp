#include "search/hypotheses/agreement.hpp"

#include <numeric>

#include "picture/backdrop.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// `contrast_in` gives the shades of a box.
DetailPicture contrast_details(const Reading& reading,
                               const std::function<cv::Mat1b(cv::Rect)>& contrast_in) {
  const cv::Rect box = box_about(as_matrix(reading.ink.mask)) & rect_of(reading.ink.region);
  return {contrast_in(box), box, reading.target.ink_pixels(), kWindowQuads};
}

using Windows = std::vector<PatchFit>;

double correlation(const PatchFit& window) {
  return window.cross > 0 ? std::min(1.0, window.cross / std::sqrt(window.picture * window.drawing))
                          : 0;
}

/// Which windows hold a fair part of the usual amount of this detail, of those that are `counted`.
std::vector<bool> have_detail(const Windows& windows, double PatchFit::*detail, double least_share,
                              const std::vector<bool>& counted = {}) {
  std::vector<double> amounts(windows.size());
  for (std::size_t at = 0; at < windows.size(); ++at)
    amounts[at] = counted.empty() || counted[at] ? windows[at].*detail : 0;
  const auto used =
      static_cast<double>(std::ranges::count_if(amounts, [](double amount) { return amount > 0; }));
  const double sum = std::accumulate(amounts.begin(), amounts.end(), 0.0);
  std::vector<bool> have(windows.size());
  for (std::size_t at = 0; at < windows.size(); ++at)
    have[at] = amounts[at] * used > least_share * sum;
  return have;
}

/// So large a share of the values are less.
double quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values.empty()
             ? 0
             : values[static_cast<std::size_t>(share * static_cast<double>(values.size()))];
}

/// The best parts of a band show how noisy the picture is, whatever is wrong elsewhere.
double noise_in(const Windows& windows) {
  const std::vector<bool> is_drawn = have_detail(windows, &PatchFit::drawing, kLeastDetail);
  std::vector<double> correlations;
  for (std::size_t at = 0; at < windows.size(); ++at) {
    if (is_drawn[at]) correlations.push_back(correlation(windows[at]));
  }
  return std::max(kLeastNoise, 1 - quantile(std::move(correlations), kCleanQuantile));
}

/// What the finest band's details do not share is taken for the noise of two samples. Each coarser
/// band has a quarter of its details, each a quarter as strong.
PatchFit sample_noise(const PatchFit& finest, int band) {
  const double share = std::pow(16, -band);
  const double common = std::max(0.0, finest.cross);
  return {share * std::max(0.0, finest.picture - common), 0,
          share * std::max(0.0, finest.drawing - common)};
}

double unexplained_share(const std::vector<Band>& bands, double ink_cells) {
  double worst = 0;
  const PatchFit finest = bands.front().total();
  for (int band = 1; band < std::ssize(bands); ++band) {
    // The fewer the details, the more their sum may stray.
    const double chance = 1 + kNoiseDeviations * std::sqrt(2 * std::pow(4, band) / ink_cells);
    const PatchFit all = bands[band].total();
    if (all.picture > 0)
      worst = std::max(
          worst, (all.least_rest() - chance * sample_noise(finest, band).rest(1)) / all.picture);
  }
  return worst;
}

void sum_up(Agreement& agreement) {
  std::vector<double> correlations;
  for (const Agreement::Window& window : agreement.windows)
    correlations.push_back(window.correlation);
  agreement.shape = quantile(
      correlations, std::min(kForgivenPerNoise * (agreement.noise - kLeastNoise), kMostForgiven));
  agreement.typical = quantile(correlations, 0.5);
}

}  // namespace

std::vector<Rectangle> Agreement::failures() const {
  std::vector<Rectangle> boxes;
  for (const Window& window : windows) {
    if (window.correlation < needed) boxes.push_back(window.box);
  }
  return boxes;
}

void Agreement::pass_over(std::span<const Rectangle> clutter, double widest) {
  std::vector<Window> kept = windows;
  std::erase_if(kept, [&](const Window& window) {
    return window.correlation < needed && std::ranges::any_of(clutter, [&](Rectangle box) {
             return !(rect_of(box) & rect_of(window.box)).empty() &&
                    (!window.is_drawn || std::max(box.width, box.height) <= widest);
           });
  });
  const auto drawn_in = [](const std::vector<Window>& all) {
    return static_cast<double>(std::ranges::count_if(all, &Window::is_drawn));
  };
  if (drawn_in(kept) < (1 - kMostHiddenWindows) * drawn_in(windows)) return;
  windows = std::move(kept);
  sum_up(*this);
}

void Agreement::allow_for(const Agreement& second) {
  const double own = 1 - typical + kLeastNoise;
  const double usual = 1 - second.typical + kLeastNoise;
  if (own <= kSampleSpread * usual && usual <= kLikeSample * own)
    needed =
        std::clamp(1 - kSampleSpread * (1 - second.shape), std::min(needed, kLeastNeeded), needed);
}

ContrastPicture::ContrastPicture(const Picture& picture, const Reading& reading)
    : ContrastPicture(
          contrast_details(
              reading, [&](cv::Rect box) { return contrast_to_paper(picture, reading.ink, box); }),
          reading) {}

ContrastPicture::ContrastPicture(const cv::Mat1b& contrast, const Reading& reading)
    : ContrastPicture(contrast_details(reading, [&](cv::Rect box) { return contrast(box); }),
                      reading) {}

ContrastPicture::ContrastPicture(DetailPicture details, const Reading& reading)
    : details_(std::move(details)),
      ink_cells_(reading.target.ink_pixels() / std::pow(details_.pixels_per_cell(), 2)),
      is_smooth_(reading.target.has_smooth_outline && !reading.shading) {
  const Target& target = reading.target;
  const double cells = target.to_pixels().a / details_.pixels_per_cell();
  const double wanted =
      std::min<double>(kJudgedCells, kJudgedShareOfFine * target.fine().cells_per_unit);
  band_ =
      std::clamp(static_cast<int>(std::lround(std::log2(cells / wanted))), 1, detail::kBands - 2);
  has_ink_.resize(details_.patches(band_));
  const Affine to_pixels = target.to_pixels();
  for (const Dot& dot : target.middle().dots)
    has_ink_[details_.patch_at(band_, to_pixels * dot.place)] = true;
}

Agreement ContrastPicture::agreement_of(SearchContext& context,
                                        const Hypothesis& hypothesis) const {
  const std::vector<Band> bands = details_.compare(context, hypothesis);
  const Windows finest = details_.pooled_into(band_, bands, 0);
  const Windows finer = details_.pooled_into(band_, bands, band_ - 1);
  Windows windows = bands[band_].patches;
  for (std::size_t at = 0; at < windows.size(); ++at) {
    const PatchFit noise = sample_noise(finest[at], band_);
    windows[at].picture -= std::min(noise.picture, kMostNoise * windows[at].picture);
    windows[at].drawing -= std::min(noise.drawing, kMostNoise * windows[at].drawing);
  }

  const double noise = noise_in(bands[band_ - 1].patches);
  // A smooth texture is no part of a shape, and does not show in the finer band.
  const std::vector<bool> is_drawn = have_detail(windows, &PatchFit::drawing, kLeastDetail);
  const std::vector<bool> is_shown =
      have_detail(windows, &PatchFit::picture, kLeastInkDetail, has_ink_);
  const std::vector<bool> is_sharp =
      have_detail(finer, &PatchFit::picture, kLeastSharpDetail, has_ink_);
  Agreement agreement{.unexplained_shades = unexplained_share(bands, ink_cells_), .noise = noise};
  std::vector<double> correlations;
  for (int at = 0; at < std::ssize(windows); ++at) {
    if (!is_drawn[at] && !(is_shown[at] && is_sharp[at])) continue;
    correlations.push_back(std::max(correlation(windows[at]), correlation(finer[at])));
    agreement.windows.push_back({details_.pixels_of(band_, at), correlations.back(), is_drawn[at]});
  }

  // Noise that these windows no longer show is no excuse. Nor is any in a smooth shape, where it
  // can only be the attractor's own roughness.
  const double excuse =
      is_smooth_ && !hypothesis.trunk
          ? kLeastNoise
          : std::min(noise, kHiddenNoise + 1 - quantile(correlations, kCleanQuantile));
  const auto maps = static_cast<double>(hypothesis.maps.size());
  const double most = std::max(kMostDisagreement * std::pow(std::min(1.0, kShortCode / maps), 2),
                               std::min(kLongCodeDisagreement, kDisagreementTimesMaps / maps));
  agreement.needed = 1 - std::min(kToleratedNoise * std::sqrt(excuse), most);
  sum_up(agreement);
  return agreement;
}

}  // namespace ifsfit
