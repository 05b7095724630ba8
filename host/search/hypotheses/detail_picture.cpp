#include "search/hypotheses/detail_picture.hpp"

#include <numeric>
#include <opencv2/imgproc.hpp>

#include "model/parallel.hpp"
#include "render/drawing.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

int block_for(cv::Rect box) {
  return detail::divide_up(std::max(box.width, box.height), kMostDetailCells - 2);
}

std::int64_t points_for(double ink_pixels, int block) {
  return std::llround(std::clamp<double>(kSketchPointsPerInkCell * ink_pixels / (block * block),
                                         kLeastSketchPoints, kMostPoints));
}

/// The first cell of each row and column is left to catch what is drawn beyond the grid.
Affine pixels_to_cells(cv::Rect box, int block) {
  return translation({0.5, 0.5}) * scaling(1.0 / block, 1.0 / block) *
         translation({static_cast<double>(-box.x), static_cast<double>(-box.y)});
}

/// The mean of `shade(x, y)` over each block of the box. Pixels of the `ignored` shade count only
/// in a block that has no other.
template <class Shade, class Read>
cv::Mat_<Shade> pooled(cv::Rect box, int block, const Read& shade,
                       const std::optional<Shade>& ignored = std::nullopt) {
  cv::Mat_<Shade> means(detail::divide_up(box.height, block), detail::divide_up(box.width, block));
  parallel_for(means.rows, [&](int row) {
    const int bottom = std::min((row + 1) * block, box.height);
    for (int column = 0; column < means.cols; ++column) {
      const int right = std::min((column + 1) * block, box.width);
      Shade sum{};
      float count = 0;
      for (int y = row * block; y < bottom; ++y) {
        for (int x = column * block; x < right; ++x) {
          const Shade own = shade(box.x + x, box.y + y);
          if (ignored && own == *ignored) continue;
          sum += own;
          ++count;
        }
      }
      means(row, column) = count > 0 ? sum * (1 / count) : ignored.value_or(sum);
    }
  });
  return means;
}

/// The mixes of red, green and blue in which neighbours differ most, as rows. Those that hardly
/// differ are left out, so a picture in one colour has one channel.
cv::Mat1f main_channels(const cv::Mat3f& colors) {
  constexpr int kRowsApart = 3;
  auto spread = cv::Matx33d::eye() * 1e-6 + cv::Matx33d::all(1e-3);
  for (int y = 1; y < colors.rows; y += kRowsApart) {
    for (int x = 1; x < colors.cols; ++x) {
      const cv::Vec3d step = colors(y, x) - colors(y - 1, x - 1);
      spread += step * step.t();
    }
  }
  cv::Mat1d energies;
  cv::Mat1d mixes;
  cv::eigen(spread, energies, mixes);
  cv::Mat1f channels;
  mixes.rowRange(0, cv::countNonZero(energies >= kLeastChannelEnergy * energies(0)))
      .convertTo(channels, CV_32F, std::numbers::inv_sqrt3);
  return channels;
}

}  // namespace

DetailPicture::DetailPicture(const Picture& picture, cv::Rect box, Color backdrop,
                             double ink_pixels)
    : box_(box),
      block_(block_for(box)),
      points_(points_for(ink_pixels, block_)),
      to_cells_(pixels_to_cells(box, block_)) {
  const cv::Vec3f behind(backdrop.r, backdrop.g, backdrop.b);
  const auto shown = [&](int x, int y) {
    const Pixel pixel = picture.at(x, y);
    const cv::Vec3f color(pixel.r, pixel.g, pixel.b);
    return pixel.a == 255 ? color : behind + (color - behind) * (static_cast<float>(pixel.a) / 255);
  };
  // A line that is one pixel wide in a large picture matters as much as in a small one.
  const cv::Mat3f colors = pooled<cv::Vec3f>(box, block_, shown, behind);
  const cv::Mat1f channels = main_channels(colors);
  std::ranges::copy(channels, std::begin(channels_.val));
  cv::Mat shades;
  cv::transform(colors, shades, channels);
  const cv::Vec3f blank = channels_ * behind;
  make_field(shades, {blank[0], blank[1], blank[2]}, detail::Pyramid().patch_quads);
}

DetailPicture::DetailPicture(const cv::Mat& shades, cv::Rect box, double ink_pixels,
                             int patch_quads)
    : box_(box),
      block_(block_for(box)),
      points_(points_for(ink_pixels, block_)),
      to_cells_(pixels_to_cells(box, block_)) {
  const cv::Mat1f values = shades;
  make_field(pooled<float>(box, block_, [&](int x, int y) { return values(y - box.y, x - box.x); }),
             {}, patch_quads);
}

void DetailPicture::make_field(const cv::Mat& shades, const cv::Scalar& blank, int patch_quads) {
  const auto padded = [](int cells) { return make_grid(cells + 2, 1).stride; };
  const detail::Pyramid shape{padded(shades.cols), padded(shades.rows), shades.channels(),
                              patch_quads};
  std::vector<float> values(shape.values());
  cv::Mat first_band(shape.height, shape.width, shades.type(), values.data());
  cv::copyMakeBorder(shades, first_band, 1, shape.height - 1 - shades.rows, 1,
                     shape.width - 1 - shades.cols, cv::BORDER_CONSTANT, blank);
  field_ = std::make_shared<DetailField>(shape, std::move(values));
}

detail::Look DetailPicture::look_of(const Hypothesis& hypothesis) const {
  const Reading& reading = *hypothesis.reading;
  const auto [x, y, width, height] = reading.ink.region;
  const cv::Rect window = (cv::Rect(x, y, width, height) & box_) - box_.tl();
  const Color paper = reading.ink.background;
  const cv::Vec3f shade = channels_ * cv::Vec3f(paper.r, paper.g, paper.b);
  detail::Look look{.window = {1 + window.x / block_, 1 + window.y / block_,
                               detail::divide_up(window.br().x, block_),
                               detail::divide_up(window.br().y, block_)},
                    .paper = {shade[0], shade[1], shade[2]}};
  // The classes of a blurred drawing make markers of it, since its faintest counts are ink too.
  double blur = hypothesis.trunk ? 0 : reading.target.pen_pixels / 2;
  if (hypothesis.tone)
    blur = std::max(blur, hypothesis.tone->blur * plane_to_pixels(reading.target.view).a);
  look.blur = gaussian_blur(blur / block_);
  return look;
}

std::vector<detail::PatchSums> DetailPicture::compare_sketched(
    SearchContext& context, const Hypothesis& hypothesis, std::span<const Code> variants) const {
  const Affine to_cells = to_cells_ * hypothesis.reading->target.to_pixels();
  Sketch sketch = hypothesis.sketch(context, to_cells, field_->shape.grid(), points_);
  for (const Code& code : variants) sketch.games.add(code, to_cells, hypothesis.rule);
  sketch.look = look_of(hypothesis);
  return context.run(AppraiseCall{field_, std::move(sketch)});
}

std::vector<detail::PatchSums> DetailPicture::compare_rendered(SearchContext& context,
                                                               const Hypothesis& hypothesis) const {
  const detail::Pyramid& shape = field_->shape;
  const cv::Size size(detail::divide_up(box_.width, block_),
                      detail::divide_up(box_.height, block_));
  Model model = hypothesis.model();
  const Affine from_pixels = inverse(plane_to_pixels(model.view));
  const Point low = from_pixels * Point{1.0 * box_.x, 1.0 * (box_.y + size.height * block_)};
  const Point high = from_pixels * Point{1.0 * (box_.x + size.width * block_), 1.0 * box_.y};
  model.view = {low.x, low.y, high.x, high.y, size.width, size.height};
  const Picture drawn = draw(context, model, {2 * points_, 1}).picture;
  const cv::Vec3f paper(model.background.r, model.background.g, model.background.b);
  const bool has_colors = channels_ != cv::Matx33f::zeros();
  std::vector<float> values(shape.values());
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Pixel pixel = drawn.at(x, y);
      const cv::Vec3f contrast = cv::Vec3f(pixel.r, pixel.g, pixel.b) - paper;
      const cv::Vec3f shade =
          has_colors ? channels_ * contrast
                     : cv::Vec3f::all(static_cast<float>(cv::norm(contrast, cv::NORM_INF)));
      std::copy_n(std::begin(shade.val), shape.channels,
                  &values[((y + 1) * shape.width + x + 1) * shape.channels]);
    }
  }
  return compare_bands(shape, field_->values.data(), values.data());
}

std::vector<Band> DetailPicture::compare(SearchContext& context,
                                         const Hypothesis& hypothesis) const {
  return bands_of(hypothesis.blend ? compare_rendered(context, hypothesis)
                                   : compare_sketched(context, hypothesis, {}));
}

std::array<std::vector<Band>, 2> DetailPicture::compare_both(SearchContext& context,
                                                             const Hypothesis& hypothesis,
                                                             const Code& reweighed) const {
  const std::vector<detail::PatchSums> sums =
      compare_sketched(context, hypothesis, {&reweighed, 1});
  return {bands_of(sums), bands_of(std::span(sums).subspan(sums.size() / 2))};
}

std::vector<Band> DetailPicture::bands_of(std::span<const detail::PatchSums> sums) const {
  const detail::Pyramid& shape = field_->shape;
  std::vector<Band> bands(detail::kBands);
  for (int band = 0, patch = 0; band < detail::kBands; ++band) {
    bands[band].details_per_patch = 0.75 * (shape.grid().cells() >> 2 * band) / shape.patches(band);
    for (; patch < shape.first_patch(band + 1); ++patch)
      bands[band].patches.push_back(
          {field_->energies[patch], sums[patch].cross, sums[patch].drawn});
  }
  return bands;
}

int DetailPicture::patch_at(int band, Point pixel) const {
  const detail::Pyramid& shape = field_->shape;
  const int side = shape.patch_quads << (band + 1);
  const Point cell = to_cells_ * pixel + Point{0.5, 0.5};
  return std::clamp(static_cast<int>(cell.y), 0, shape.height - 1) / side *
             shape.patches_across(band) +
         std::clamp(static_cast<int>(cell.x), 0, shape.width - 1) / side;
}

Rectangle DetailPicture::pixels_of(int band, int patch) const {
  const detail::Pyramid& shape = field_->shape;
  const int side = block_ * shape.patch_quads << (band + 1);
  const int across = shape.patches_across(band);
  const cv::Rect own = box_ & cv::Rect(box_.x - block_ + patch % across * side,
                                       box_.y - block_ + patch / across * side, side, side);
  return {own.x, own.y, own.width, own.height};
}

std::vector<PatchFit> DetailPicture::pooled_into(int band, const std::vector<Band>& bands,
                                                 int finer) const {
  const detail::Pyramid& shape = field_->shape;
  const int across = shape.patches_across(finer);
  std::vector<PatchFit> sums(shape.patches(band));
  for (int patch = 0; patch < shape.patches(finer); ++patch)
    sums[(patch / across >> (band - finer)) * shape.patches_across(band) +
         (patch % across >> (band - finer))]
        .add(bands[finer].patches[patch]);
  return sums;
}

PatchFit Band::total() const {
  PatchFit all;
  for (const PatchFit& patch : patches) all.add(patch);
  return all;
}

double DetailPicture::energy(int band) const {
  const auto first = field_->energies.begin() + field_->shape.first_patch(band);
  return std::accumulate(first, first + field_->shape.patches(band), 0.0);
}

cv::Rect box_about(const cv::Mat1b& ink) {
  const cv::Rect box = cv::boundingRect(ink);
  const int margin = 2 + static_cast<int>(kMargin * std::max(box.width, box.height));
  return (box - cv::Point(margin, margin) + cv::Size(2 * margin, 2 * margin)) &
         cv::Rect(0, 0, ink.cols, ink.rows);
}

}  // namespace ifsfit
