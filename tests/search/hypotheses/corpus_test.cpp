// The verdict on a seeded corpus of true and spoiled codes, with no search. A change to the verdict
// is tried here in seconds.
#include <opencv2/imgproc.hpp>

#include "ifsfit/render.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"
#include "support/workbench.hpp"

namespace ifsfit::test {
namespace {

constexpr int kCorpusSize = 360;

std::vector<std::pair<std::string, Model>> corpus_codes() {
  std::vector<std::pair<std::string, Model>> codes;
  for (const char* name : {"sierpinski", "fern", "pentagon", "levy"})
    codes.emplace_back(name, textbook_model(name, kCorpusSize));
  Random random(27);
  for (const int maps : {3, 4, 6})
    codes.emplace_back(std::to_string(maps) + " at random",
                       random_model(maps, kCorpusSize, random));
  codes.emplace_back("12 scattered", scattered_model(12, kCorpusSize, random));
  return codes;
}

/// Plain, in colour, as dots, under a gradient, and cut; and all of `degradations()`.
Scene corpus_scene(const std::string& look, const Model& model) {
  const Model black = in_black(model);
  if (look == "plain") return {render(black), black};
  if (look == "colored") return {render(model), model};
  if (look == "dots") return {render(black, {8000}), black};
  if (look == "shading") return {with_gradient(render(black)), black};
  if (look != "cut") return degraded(look, model);
  Scene scene = cut_scene(black, 0.2);
  View& view = scene.truth.view;
  view.x1 = view.x0 + (view.x1 - view.x0) * scene.picture.width / view.width;
  view.width = scene.picture.width;
  return scene;
}

std::map<std::string, Model> spoiled_codes(const Model& truth) {
  const auto heaviest = static_cast<std::size_t>(
      std::ranges::max_element(truth.maps, {}, &Map::probability) - truth.maps.begin());
  Model turned = truth;
  Affine& own = turned.maps[heaviest].transform;
  own = conjugate(rotation(0.08), translation(fixed_point(own))) * own;
  std::map<std::string, Model> spoiled{{"moved", with_map_moved(truth, heaviest, 6)},
                                       {"turned", turned},
                                       {"composites", with_composites(truth)}};
  if (truth.maps.size() > 2) spoiled["short"] = without_map(truth, heaviest == 1 ? 0 : 1);
  return spoiled;
}

class Corpus : public testing::TestWithParam<std::string> {};

TEST_P(Corpus, NoSpoiledCodeIsExactAndNearlyEveryTrueOneIs) {
  std::vector<std::string> refused;
  for (const auto& [name, model] : corpus_codes()) {
    const Scene scene = corpus_scene(GetParam(), model);
    Workbench bench(scene.picture);
    if (!bench.verdict(scene.truth).has_exact_shape) refused.push_back(name);
    for (const auto& [fault, spoiled] : spoiled_codes(scene.truth))
      EXPECT_FALSE(bench.verdict(spoiled).has_exact_shape) << name << ", " << fault;
  }
  EXPECT_THAT(refused, testing::SizeIs(testing::Le(1)));
}

INSTANTIATE_TEST_SUITE_P(Looks, Corpus,
                         testing::Values("plain", "colored", "dots", "shading", "cut", "axes",
                                         "faint", "transparent"),
                         [](const auto& each) { return each.param; });

TEST(Verdict, ReadsThePictureWhereTheMaskIsSolid) {
  // Four halves fill the triangle, but draw none of the discs within it.
  Model solid = parse_model(".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n.5 0 0 .5 .25 .5\n-.5 0 0 -.5 .75 .5");
  solid = in_black(solid);
  solid.maps = conjugate(solid.maps, conjugate(rotation(0.05), translation({0.5, 0.4})));
  solid.view = {-0.1, -0.1, 1.1, 1.1, 300, 300};
  Picture picture = render(solid, {3'000'000});
  const auto at_a_disc = testing::Contains(testing::Truly([](Rectangle box) {
    return cv::Rect(box.x, box.y, box.width, box.height).contains({130, 127});
  }));
  EXPECT_THAT(Workbench(picture).verdict(solid).agreement.failures, testing::Not(at_a_disc));
  cv::Mat4b pixels(300, 300, reinterpret_cast<cv::Vec4b*>(picture.pixels.data()));
  for (const cv::Point centre : {cv::Point(100, 235), {200, 235}, {150, 150}})
    cv::circle(pixels, centre, 30, {120, 160, 200, 255}, cv::FILLED);
  const Verdict verdict = Workbench(picture).verdict(solid);
  EXPECT_FALSE(verdict.has_exact_shape);
  EXPECT_THAT(verdict.agreement.failures, at_a_disc);
}

}  // namespace
}  // namespace ifsfit::test
