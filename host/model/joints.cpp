#include "model/joints.hpp"

#include "model/geometry.hpp"

namespace ifsfit {

std::vector<Joint> joints_of(const Code& code, const Trunk& trunk, double slack) {
  std::vector<Point> corners;
  for (const TrunkPart& part : trunk.parts)
    corners.insert(corners.end(), part.points.begin(), part.points.end());
  std::vector<Joint> joints;
  for (std::size_t map = 0; map < code.size() && corners.size() > 1; ++map) {
    const auto gap_to = [&](Point corner) {
      return length(code[map].transform * corners[0] - corner);
    };
    const Point nearest = std::ranges::min(std::span(corners).subspan(1), {}, gap_to);
    // Two strokes that meet have a corner each.
    for (std::size_t corner = 1; corner < corners.size(); ++corner) {
      if (gap_to(nearest) <= slack && length(corners[corner] - nearest) == 0)
        joints.push_back({corner, map});
    }
  }
  return joints;
}

void close_joints(Code& code, Trunk& trunk, std::span<const Joint> joints) {
  std::vector<Point*> corners;
  for (TrunkPart& part : trunk.parts) {
    for (Point& point : part.points) corners.push_back(&point);
  }
  std::vector<int> feet(corners.size());
  for (const auto [corner, map] : joints) {
    const Point foot = code[map].transform * *corners[0];
    Point& place = *corners[corner];
    place = ++feet[corner] == 1 ? foot : place + (1.0 / feet[corner]) * (foot - place);
  }
  for (const auto [corner, map] : joints) {
    Affine& own = code[map].transform;
    own = translation(*corners[corner] - own * *corners[0]) * own;
  }
}

}  // namespace ifsfit
