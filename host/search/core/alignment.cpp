#include "search/core/alignment.hpp"

#include <tbb/parallel_for.h>

#include <Eigen/Cholesky>
#include <bit>

#include "search/core/addresses.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Sums are split into this many parts, whatever the number of threads, so that they round alike.
constexpr std::size_t kParts = 4;
/// The blur is [1 2 1] both ways. The slope is Sobel's, over the drawing and the ink together,
/// which makes the step exact to second order.
constexpr double kBlurSum = 16;
constexpr double kSlopeSum = 16;

struct EdgeCell {
  std::uint32_t owner;
  Point slope;
  double difference;
};

/// The cells that have a drawn neighbour and are not amid drawn cells alone.
std::vector<int> edge_of_drawing(const Grid& grid, const Trace& owners) {
  std::vector<std::uint32_t> drawn(grid.words());
  std::vector<std::uint32_t> empty(grid.words());
  for (int word = 0; word < grid.words(); ++word) {
    const std::uint32_t* cells = &owners[static_cast<std::size_t>(word) * detail::kWordBits];
    std::uint32_t any = 0;
    for (int bit = 0; bit < detail::kWordBits; ++bit) any |= cells[bit];
    for (int bit = 0; any != 0 && bit < detail::kWordBits; ++bit)
      drawn[word] |= (cells[bit] != 0 ? 1U : 0U) << bit;
    empty[word] = ~drawn[word];
  }
  std::vector<int> edge;
  for (int row = 1; row < grid.height - 1; ++row) {
    for (int column = 0; column < grid.words_per_row(); ++column) {
      std::uint32_t bits = detail::dilated_word(grid, drawn.data(), row, column) &
                           ~detail::frame_word(grid, row, column);
      if (bits != 0) bits &= detail::dilated_word(grid, empty.data(), row, column);
      for (; bits != 0; bits &= bits - 1) {
        const int x = column * detail::kWordBits + std::countr_zero(bits);
        if (x < grid.width) edge.push_back(row * grid.stride + x);
      }
    }
  }
  return edge;
}

EdgeCell read_cell(const Canvas& canvas, const Trace& owners, int cell) {
  EdgeCell result{owners[cell], {}, 0};
  int difference = 0;
  int slope_x = 0;
  int slope_y = 0;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const int at = cell + y * canvas.grid.stride + x;
      const int drawn = owners[at] != 0 ? 1 : 0;
      const int ink = canvas.labels[at] != 0 ? 1 : 0;
      const int weight = (2 - x * x) * (2 - y * y);
      difference += weight * (drawn - ink);
      slope_x += x * weight * (drawn + ink);
      slope_y += y * weight * (drawn + ink);
      if (owners[cell] == 0) result.owner = std::max(result.owner, owners[at]);
    }
  }
  result.slope = {slope_x / kSlopeSum, slope_y / kSlopeSum};
  result.difference = difference / kBlurSum;
  return result;
}

/// The unknowns are each map's change, in cells, as a function of the whitened point.
class NormalEquations {
 public:
  NormalEquations(const Code& code, const Affine& frame)
      : code_(code),
        whiten_(inverse(frame)),

        matrix_(Eigen::MatrixXd::Zero(size(), size())),
        right_(Eigen::VectorXd::Zero(size())),
        row_(Eigen::VectorXd::Zero(size())) {
    for (const Map& map : code) {
      const SingularValues values = singular_values(map.transform);
      terms_.push_back({map.transform, whiten_ * map.transform * frame,
                        values.larger < 1 ? values.larger : spectral_radius(map.transform)});
    }
  }

  void add(const EdgeCell& cell, AddressReader address) {
    // Backwards: how the blurred drawing here answers to a shift made at each step of the address.
    int length = 0;
    Point pull = cell.slope;
    const double faintest = kFaintestInfluence * kFaintestInfluence * squared_length(pull);
    for (; squared_length(pull) > faintest && length < kLongestAddress; ++length) {
      const Affine& m = terms_[maps_[length] = address.next()].map;
      pulls_[length] = pull;
      pull = {m.a * pull.x + m.c * pull.y, m.b * pull.x + m.d * pull.y};
    }
    // The address goes on beyond the last step that matters, until it pins the point there too.
    const int depth = length;
    for (double vagueness = 1; vagueness > kVaguestPoint && length < kLongestAddress; ++length)
      vagueness *= terms_[maps_[length] = address.next()].shrink;

    // Forwards: the whitened point that each of those maps acted on.
    Point white;
    for (int step = length - 1; step >= depth; --step) white = terms_[maps_[step]].whitened * white;
    std::uint64_t touched = 0;
    for (int step = depth - 1; step >= 0; white = terms_[maps_[step--]].whitened * white) {
      const Eigen::Vector2d by(pulls_[step].x, pulls_[step].y);
      const Eigen::Vector2d at(white.x, white.y);
      auto block = row_.segment<kCoefficients>(first_of(maps_[step]));
      block.head<2>() += by.x() * at;
      block.segment<2>(2) += by.y() * at;
      block.tail<2>() += by;
      touched |= std::uint64_t{1} << maps_[step];
    }
    for (; touched != 0; touched &= touched - 1) {
      const Eigen::Index first = first_of(std::countr_zero(touched));
      const Eigen::Matrix<double, kCoefficients, 1> own = row_.segment<kCoefficients>(first);
      right_.segment<kCoefficients>(first) += cell.difference * own;
      for (std::uint64_t others = touched; others != 0; others &= others - 1) {
        const Eigen::Index other = first_of(std::countr_zero(others));
        matrix_.block<kCoefficients, kCoefficients>(other, first).noalias() +=
            row_.segment<kCoefficients>(other) * own.transpose();
      }
      row_.segment<kCoefficients>(first).setZero();
    }
  }

  void add(const NormalEquations& other) {
    matrix_ += other.matrix_;
    right_ += other.right_;
  }

  Code solve(double cells_per_unit) {
    Code stepped = code_;
    for (int map = 0; map < std::ssize(code_); ++map) {
      auto diagonal = matrix_.diagonal().segment<kCoefficients>(first_of(map));
      diagonal.array() += kAlignDamping * diagonal.mean() + kAlignPrior;
    }
    const Eigen::VectorXd change = matrix_.selfadjointView<Eigen::Lower>().llt().solve(right_);
    for (int map = 0; map < std::ssize(code_); ++map) {
      const auto own = change.segment<kCoefficients>(first_of(map));
      const double scale = std::min(1.0, kLongestAlignStep / own.norm()) / cells_per_unit;
      stepped[map].transform =
          shifted(code_[map].transform, scale, affine_from({own.data(), kCoefficients}) * whiten_);
    }
    return stepped;
  }

 private:
  Eigen::Index size() const { return kCoefficients * std::ssize(code_); }
  static Eigen::Index first_of(Eigen::Index map) { return kCoefficients * map; }

  const Code& code_;
  Affine whiten_;
  struct Term {
    Affine map, whitened;
    double shrink;
  };
  std::vector<Term> terms_;
  Eigen::MatrixXd matrix_;  ///< Only its lower half is kept.
  Eigen::VectorXd right_, row_;
  std::array<int, kLongestAddress> maps_{};
  std::array<Point, kLongestAddress> pulls_;
};

}  // namespace

std::vector<Code> alignment_steps(SearchContext& context, const Level& level,
                                  std::span<const Code> codes, const Walk& walk, int most_cells) {
  const std::vector<Trace> traces = context.trace(level, codes, walk);
  const auto draws = context.draws.draws(walk);
  const double phase = context.random.uniform();
  std::vector<Code> stepped(codes.size());
  tbb::parallel_for(std::size_t{0}, codes.size(), [&](std::size_t index) {
    const Code& code = codes[index];
    const AddressTable addresses(code, walk, draws);
    const std::vector<int> edge = edge_of_drawing(level.canvas->grid, traces[index]);
    const std::size_t count =
        std::min<std::size_t>(edge.size(), most_cells + kAlignCellsPerMap * code.size());
    const double spacing = static_cast<double>(edge.size()) / static_cast<double>(count);
    std::vector<NormalEquations> parts(kParts, NormalEquations(code, context.target.frame));
    tbb::parallel_for(std::size_t{0}, kParts, [&](std::size_t part) {
      for (std::size_t sample = part * count / kParts; sample < (part + 1) * count / kParts;
           ++sample) {
        const auto at = static_cast<std::size_t>((static_cast<double>(sample) + phase) * spacing);
        const EdgeCell cell =
            read_cell(*level.canvas, traces[index], edge[std::min(at, edge.size() - 1)]);
        if (squared_length(cell.slope) > 0) parts[part].add(cell, addresses.open(cell.owner));
      }
    });
    for (std::size_t part = 1; part < kParts; ++part) parts[0].add(parts[part]);
    stepped[index] = parts[0].solve(level.cells_per_unit);
  });
  return stepped;
}

void align(SearchContext& context, const Level& level, std::span<Code> codes, int steps) {
  for (int step = 0; step < steps && context.parameters.use_alignment && !codes.empty(); ++step) {
    const std::vector<Code> stepped =
        alignment_steps(context, level, codes, context.walk_of(level.points), kAlignCells);
    for (std::size_t index = 0; index < codes.size(); ++index) {
      for (std::size_t map = 0; map < codes[index].size(); ++map) {
        Affine& transform = codes[index][map].transform;
        const Affine further = blend(transform, stepped[index][map].transform, kAlignOvershoot);
        if (is_usable(further)) transform = further;
      }
    }
  }
}

bool is_usable(const Affine& map) {
  return spectral_radius(map) < kMostRadius && singular_values(map).larger < kMostStretch &&
         length({map.e, map.f}) < kMostStretch;
}

bool is_usable(const Code& code) {
  if (!std::ranges::all_of(code, [](const Map& map) { return is_usable(map.transform); }))
    return false;
  // Only a map that stretches can make maps unbounded in turn that are each bounded alone.
  const bool stretches = std::ranges::any_of(
      code, [](const Map& map) { return singular_values(map.transform).larger >= 1; });
  return !code.empty() && !(stretches && why_unbounded(code));
}

}  // namespace ifsfit
