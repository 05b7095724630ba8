#include "search/hypotheses/undrawn_ink.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "render/drawing.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

cv::Mat1b widened(const cv::Mat1b& marks, int reach) {
  cv::Mat1b wide;
  cv::dilate(marks, wide, cv::Mat(), {-1, -1}, reach);
  return wide;
}

/// The picture's ink and a hypothesis's drawing, on cells so large that even dots fill them.
class InkCells {
 public:
  InkCells(SearchContext& context, const Hypothesis& hypothesis) {
    const Reading& reading = *hypothesis.reading;
    const Target& target = reading.target;
    const View& view = target.view;
    const double scale = std::min(1.0, target.middle().cells_per_unit / target.to_pixels().a);
    const cv::Size size(cvCeil(scale * view.width), cvCeil(scale * view.height));
    from_pixels_ = scaling(1.0 * size.width / view.width, 1.0 * size.height / view.height);
    kept_ = pooled(reading.ink.mask, size);
    erased_ = pooled(reading.ink.erased, size) & ~kept_;
    near_kept_ = widened(kept_, 1);
    near_erased_ = widened(erased_, 1);
    for (const Map& map : hypothesis.maps)
      maps_.push_back(conjugate(map.transform, from_pixels_ * target.to_pixels()));

    Model model = hypothesis.model();
    model.view.width = size.width;
    model.view.height = size.height;
    model.tone.reset();
    model.blend.reset();
    weigh_evenly(model.maps);
    const Picture drawn =
        draw(context, model, {.points = target.middle().points, .transparent = true}).picture;
    cv::extractChannel(as_matrix(drawn), near_drawn_, 3);
    near_drawn_ = widened(near_drawn_ != 0, kLostInkReach + cvRound(scale * target.pen_pixels));
    least_cells_ = kLeastLostInk * target.middle().cells_per_unit;
  }

  UndrawnInk sorted() const {
    const cv::Mat1b lacking = (kept_ | erased_) & ~near_drawn_;
    if (cv::countNonZero(lacking) <= least_cells_) return {};
    const cv::Mat1b lost = lost_cells(lacking);
    UndrawnInk undrawn{
        .clutter = clutter_in(lacking & ~lost),
        .clutter_share = 1.0 * cv::countNonZero(lacking & kept_) / cv::countNonZero(kept_)};
    if (undrawn.clutter_share > kMostClutter) undrawn.clutter.clear();
    std::vector<cv::Point> cells;
    cv::findNonZero(lost, cells);
    for (const cv::Point cell : cells) undrawn.lost.push_back(pixels_of({cell, cv::Size(1, 1)}));
    return undrawn;
  }

 private:
  cv::Mat1b pooled(const Mask& mask, cv::Size size) const {
    cv::Mat1b cells = cv::Mat1b::zeros(size);
    std::vector<cv::Point> pixels;
    if (!mask.values.empty()) cv::findNonZero(as_matrix(mask), pixels);
    for (const cv::Point pixel : pixels)
      cells(cell_at(from_pixels_ * Point{pixel.x + 0.5, pixel.y + 0.5})) = UINT8_MAX;
    return cells;
  }

  static cv::Point cell_at(Point place) { return {cvFloor(place.x), cvFloor(place.y)}; }

  /// With a margin of one cell.
  Rectangle pixels_of(cv::Rect cells) const {
    const Affine to_pixels = inverse(from_pixels_);
    const cv::Rect box(cell_at(to_pixels * Point{cells.x - 1.0, cells.y - 1.0}),
                       cell_at(to_pixels * Point{cells.br().x + 1.0, cells.br().y + 1.0}));
    return {box.x, box.y, box.width, box.height};
  }

  /// How many of a cell's images lie on ink that the drawing lacks too. Nothing if any is off the
  /// ink. Erased ink is no witness, since a ruled line may well be its own image.
  std::optional<int> recurrences_of(cv::Point cell) const {
    int count = 0;
    for (const Affine& map : maps_) {
      const cv::Point image = cell_at(map * Point{cell.x + 0.5, cell.y + 0.5});
      if (!cv::Rect({}, kept_.size()).contains(image) || near_drawn_(image) != 0) continue;
      if (near_kept_(image) == 0 && near_erased_(image) == 0) return std::nullopt;
      count += near_kept_(image) != 0 ? 1 : 0;
    }
    return count;
  }

  cv::Mat1b lost_cells(const cv::Mat1b& lacking) const {
    std::vector<cv::Point> cells;
    cv::findNonZero(lacking, cells);
    cv::Mat1i counts(lacking.size(), -1);
    for (const cv::Point cell : cells) counts(cell) = recurrences_of(cell).value_or(-1);
    struct Piece {
      int cells = 0, recurrences = 0;
    };
    cv::Mat1i numbers;
    std::vector<Piece> pieces(cv::connectedComponents(counts >= 0, numbers));
    std::erase_if(cells, [&](cv::Point cell) { return counts(cell) < 0; });
    for (const cv::Point cell : cells) {
      ++pieces[numbers(cell)].cells;
      pieces[numbers(cell)].recurrences += counts(cell);
    }
    cv::Mat1b lost = cv::Mat1b::zeros(lacking.size());
    for (const cv::Point cell : cells) {
      const Piece& piece = pieces[numbers(cell)];
      if (piece.cells > least_cells_ && piece.recurrences > kRecurringShare * piece.cells)
        lost(cell) = UINT8_MAX;
    }
    return lost;
  }

  /// A sliver along the drawing is what a map that is a little off leaves, and no clutter.
  std::vector<Rectangle> clutter_in(const cv::Mat1b& marks) const {
    cv::Mat1i numbers;
    cv::Mat1i stats;
    cv::Mat centres;
    std::vector<bool> stands_off(cv::connectedComponentsWithStats(marks, numbers, stats, centres));
    std::vector<cv::Point> far;
    cv::findNonZero(marks & ~widened(near_drawn_, kClutterReach), far);
    for (const cv::Point cell : far) stands_off[numbers(cell)] = true;
    std::vector<Rectangle> boxes;
    for (int piece = 1; piece < stats.rows; ++piece) {
      const int* own = stats[piece];
      if (stands_off[piece])
        boxes.push_back(pixels_of({own[cv::CC_STAT_LEFT], own[cv::CC_STAT_TOP],
                                   own[cv::CC_STAT_WIDTH], own[cv::CC_STAT_HEIGHT]}));
    }
    return boxes;
  }

  Affine from_pixels_;
  std::vector<Affine> maps_;
  cv::Mat1b kept_, erased_, near_kept_, near_erased_, near_drawn_;
  double least_cells_ = 0;
};

}  // namespace

UndrawnInk undrawn_ink(SearchContext& context, const Hypothesis& hypothesis) {
  if (hypothesis.tone && hypothesis.tone->blur > 0) return {};
  return InkCells(context, hypothesis).sorted();
}

}  // namespace ifsfit
