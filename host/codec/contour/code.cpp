#include "codec/contour/code.hpp"

#include "codec/container.hpp"
#include "codec/range_coder.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

template <class Coder>
class ContourCoder {
 public:
  static constexpr bool kReads = std::is_same_v<Coder, RangeReader>;

  ContourCoder(Coder& coder, ContourCode& code) : coder_(coder), code_(code) {}

  void code() {
    auto shapes = static_cast<int>(code_.shapes.size());
    code_number(code_.segment_length, 2, kLongestSegment);
    code_number(code_.displacement, 1, kLongestSegment);
    code_number(shapes, 1, kMostContourPoints);
    // Lists grow as their items prove to be there, since a count alone may claim anything.
    std::size_t contours = 0;
    for (int index = 0; index < shapes; ++index) {
      CodedShape& shape = item(code_.shapes, index);
      for (int* field : {&shape.width, &shape.height, &shape.contours})
        numbers_.code(coder_, *field);
      check_picture_size(shape.width, shape.height);
      for (int contour = 0; contour < shape.contours; ++contour)
        code_contour(item(code_.contours, contours++), shape);
    }
    const int choices = SourcePlaces(code_).choices();
    for (CodedContour& contour : code_.contours) {
      for (Segment& segment : contour.segments) code_source(segment, choices);
    }
  }

 private:
  template <class Item>
  static Item& item(std::vector<Item>& items, std::size_t index) {
    return kReads ? items.emplace_back() : items[index];
  }

  static void check(int value, int least, int most) {
    if (value < least || value > most) refuse_damaged("a number is out of range");
  }

  void code_number(int& value, int least, int most) {
    numbers_.code(coder_, value);
    check(value, least, most);
  }

  /// A value from 0 to `count` - 1, with no preference.
  void code_plain(int& value, int count) {
    SymbolModel().code(coder_, value, width_for(count));
    check(value, 0, count - 1);
  }

  void code_contour(CodedContour& contour, const CodedShape& shape) {
    code_number(contour.points, 1, points_left_);
    points_left_ -= contour.points;
    next_ = 0;
    int first = 0;
    for (const int steps : regular_steps(contour.points, code_.segment_length))
      code_stretch(contour, std::exchange(first, first + steps), steps);
    Segment& head = contour.segments.front();
    auto x = static_cast<int>(head.start.x);
    auto y = static_cast<int>(head.start.y);
    code_plain(x, shape.width);
    code_plain(y, shape.height);
    head.start = {static_cast<double>(x), static_cast<double>(y)};
    for (std::size_t index = 1; index < contour.segments.size(); ++index)
      code_start(contour.segments[index - 1], contour.segments[index]);
  }

  /// One segment, or several: each is the rest of the stretch, or says how much of it it takes.
  void code_stretch(CodedContour& contour, int first, int steps) {
    for (const int end = first + steps; first < end;) {
      Segment& segment = item(contour.segments, next_++);
      bool is_rest = end - first == 1 || segment.steps == end - first;
      if (end - first > 1) coder_.bit(is_rest_[end - first == steps ? 0 : 1], is_rest);
      int shorter = segment.steps - 1;
      if (!is_rest) code_plain(shorter, end - first - 1);
      segment.first = first;
      segment.steps = is_rest ? end - first : shorter + 1;
      first += segment.steps;
    }
  }

  /// Each step of a chain moves one pixel, so a chord is usually as long as its steps on one axis.
  void code_start(const Segment& before, Segment& segment) {
    const Point chord = segment.start - before.start;
    bool upright = std::abs(chord.y) > std::abs(chord.x);
    bool backwards = (upright ? chord.y : chord.x) < 0;
    int shortfall = before.steps - static_cast<int>(std::abs(upright ? chord.y : chord.x));
    auto aside = static_cast<int>(upright ? chord.x : chord.y);
    coder_.bit(upright_[heading_], upright);
    coder_.bit(backwards_[2 * heading_ + (upright ? 1 : 0)], backwards);
    shortfall_.code(coder_, shortfall);
    aside_.code_signed(coder_, aside);
    check(shortfall, 0, before.steps);
    check(aside, -before.steps, before.steps);
    heading_ = (upright ? 2 : 0) + (backwards ? 1 : 0);
    const double ahead = (before.steps - shortfall) * (backwards ? -1 : 1);
    segment.start = before.start + (upright ? Point{static_cast<double>(aside), ahead}
                                            : Point{ahead, static_cast<double>(aside)});
  }

  void code_source(Segment& segment, int choices) {
    coder_.bit(is_line_[std::min(width_for(segment.steps), 5)], segment.is_line);
    if (segment.is_line) return;
    code_plain(segment.source, choices);
    bends_[0].code_signed(coder_, segment.bend_along);
    bends_[1].code_signed(coder_, segment.bend_across);
    for (const int bend : {segment.bend_along, segment.bend_across})
      check(bend, -kMostBend, kMostBend);
  }

  Coder& coder_;
  ContourCode& code_;
  std::size_t next_ = 0;
  int points_left_ = kMostContourPoints;
  int heading_ = 0;
  NumberModel numbers_, shortfall_, aside_;
  std::array<NumberModel, 2> bends_;
  std::array<BitModel, 2> is_rest_;
  std::array<BitModel, 4> upright_;
  std::array<BitModel, 8> backwards_;
  std::array<BitModel, 6> is_line_;
};

}  // namespace

std::string write_contours(ContourCode code) {
  RangeWriter writer;
  ContourCoder(writer, code).code();
  return wrap(kContourFile, std::move(writer).finish());
}

ContourCode read_contours(std::string_view file) {
  RangeReader reader(unwrap(kContourFile, file));
  ContourCode code;
  ContourCoder(reader, code).code();
  reader.finish();
  return code;
}

}  // namespace ifsfit
