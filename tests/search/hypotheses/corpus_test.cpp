// The verdict on a seeded corpus of true and spoiled codes, with no search. A change to the verdict
// is tried here in seconds.
#include <opencv2/imgproc.hpp>

#include "ifsfit/description.hpp"
#include "ifsfit/render.hpp"
#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "support/harness.hpp"
#include "support/kinds.hpp"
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

/// A filled arrowhead, whose tip touches the lowest ink.
Picture with_cursor(Picture picture) {
  const auto last = std::find_if(picture.pixels.rbegin(), picture.pixels.rend(),
                                 [](Pixel pixel) { return pixel.r < 128; });
  const auto at = static_cast<int>(picture.pixels.rend() - last) - 1;
  const cv::Point tip(at % picture.width, at / picture.width);
  cv::fillConvexPoly(as_matrix(picture),
                     std::vector{tip, tip + cv::Point(16, 6), tip + cv::Point(5, 15)},
                     {0, 0, 0, 255});
  return picture;
}

Picture few_dots_of(const Model& model) {
  Random random(4);
  Picture picture = blank_picture(model.view.width, model.view.height, {255, 255, 255});
  for (const Point point : scattered_points(model, 3000, 0, random)) {
    const Point pixel = plane_to_pixels(model.view) * point;
    picture.at(cvFloor(pixel.x), cvFloor(pixel.y)) = {0, 0, 0};
  }
  return picture;
}

/// Plain, in colour, as dots, under a gradient, with a cursor, and cut; and all of
/// `degradations()`.
Scene corpus_scene(const std::string& look, const Model& model) {
  const Model black = in_black(model);
  if (look == "plain") return {render(black), black};
  if (look == "colored") return {render(model), model};
  if (look == "dots") return {render(black, {8000}), black};
  if (look == "few_dots") return {few_dots_of(black), black};
  if (look == "cursor") return {with_cursor(render(black)), black};
  if (look == "shading") return {with_gradient(render(black)), black};
  if (look != "cut") return degraded(look, model);
  Scene scene = cut_scene(black, 0.2);
  View& view = scene.truth.view;
  view.x1 = view.x0 + (view.x1 - view.x0) * scene.picture.width / view.width;
  view.width = scene.picture.width;
  return scene;
}

std::map<std::string, Model> spoiled_codes(const Model& truth, double harm) {
  const auto heaviest = static_cast<std::size_t>(
      std::ranges::max_element(truth.maps, {}, &Map::probability) - truth.maps.begin());
  Model turned = truth;
  Affine& own = turned.maps[heaviest].transform;
  own = conjugate(rotation(0.08 * harm), translation(fixed_point(own))) * own;
  std::map<std::string, Model> spoiled{{"moved", with_map_moved(truth, heaviest, 6 * harm)},
                                       {"turned", turned},
                                       {"composites", with_composites(truth)}};
  if (truth.maps.size() > 2) spoiled["short"] = without_map(truth, heaviest == 1 ? 0 : 1);
  return spoiled;
}

class Corpus : public testing::TestWithParam<std::string> {};

TEST_P(Corpus, NoSpoiledCodeIsExactAndNearlyEveryTrueOneIs) {
  // Few dots are judged on coarse cells, where an error of three pixels can pass.
  const double harm = GetParam() == "few_dots" ? 2 : 1;
  std::vector<std::string> refused;
  for (const auto& [name, model] : corpus_codes()) {
    const Scene scene = corpus_scene(GetParam(), model);
    Workbench bench(scene.picture);
    if (!bench.verdict(scene.truth).has_exact_shape()) refused.push_back(name);
    for (const auto& [fault, spoiled] : spoiled_codes(scene.truth, harm))
      EXPECT_FALSE(bench.verdict(spoiled).has_exact_shape()) << name << ", " << fault;
  }
  EXPECT_THAT(refused, testing::SizeIs(testing::Le(1)));
}

INSTANTIATE_TEST_SUITE_P(Looks, Corpus,
                         testing::Values("plain", "colored", "dots", "few_dots", "cursor",
                                         "shading", "cut", "axes", "faint", "transparent"),
                         [](const auto& each) { return each.param; });

class KindsCorpus : public testing::TestWithParam<bool> {};

TEST_P(KindsCorpus, EachTrueModelIsExactAndNoneThatIsSpoiled) {
  Random random(8);
  for (const Model& colored : models_of_every_kind(kCorpusSize, random)) {
    const Model truth = in_black(colored);
    SCOPED_TRACE(summary_text(truth));
    Workbench bench(GetParam() ? with_cursor(render(truth)) : render(truth));
    EXPECT_EQ(bench.verdict(truth).objection, Objection::kNone);
    std::vector<Model> spoiled{with_map_moved(truth, 0, 8), truth};
    spoiled.back().rule.clear();
    if (truth.trunk) --spoiled.back().trunk->depth;
    if (truth.placements.size() > 1 && !truth.trunk->joining)
      spoiled.emplace_back(truth).placements.pop_back();
    std::erase(spoiled, truth);
    for (const Model& model : spoiled)
      EXPECT_FALSE(bench.verdict(model).has_exact_shape()) << summary_text(model);
  }
}

INSTANTIATE_TEST_SUITE_P(WithACursor, KindsCorpus, testing::Bool());

TEST(Evidence, ARectangleAndAnIconBearOutNoCodeThatDrawsThem) {
  Model square =
      in_black(parse_model(".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n.5 0 0 .5 0 .5\n.5 0 0 .5 .5 .5"));
  square.view = {-0.5, -0.25, 1.5, 1.25, 200, 150};
  Random random(3);
  for (const Model& model : {square, in_black(random_model(4, 24, random))})
    EXPECT_EQ(Workbench(render(model)).verdict(model).objection, Objection::kTooPlain);
}

TEST(Evidence, AFigureInACornerOfABusyPictureIsNotThePicture) {
  Model truth = in_black(textbook_model("sierpinski", 100));
  Picture page = blank_picture(700, 700, {255, 255, 255});
  Random random(1);
  for (int y = 130; y < page.height; ++y) {
    for (int x = 0; x < page.width; ++x) page.at(x, y).g = random.chance(0.5) ? 0 : 255;
  }
  paste(page, render(truth), 0, 0);
  Workbench bench(page, {.ink = {.crop = Rectangle{0, 0, 120, 120}}});
  truth.view = {truth.view.x0,
                truth.view.y1 - 7 * (truth.view.y1 - truth.view.y0),
                truth.view.x0 + 7 * (truth.view.x1 - truth.view.x0),
                truth.view.y1,
                700,
                700};
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  bench.options.ink.crop.reset();
  EXPECT_EQ(bench.verdict(truth).objection, Objection::kMostlyClutter);
}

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
  EXPECT_THAT(Workbench(picture).verdict(solid).agreement.failures(), testing::Not(at_a_disc));
  cv::Mat4b pixels(300, 300, reinterpret_cast<cv::Vec4b*>(picture.pixels.data()));
  for (const cv::Point centre : {cv::Point(100, 235), {200, 235}, {150, 150}})
    cv::circle(pixels, centre, 30, {120, 160, 200, 255}, cv::FILLED);
  const Verdict verdict = Workbench(picture).verdict(solid);
  EXPECT_FALSE(verdict.has_exact_shape());
  EXPECT_THAT(verdict.agreement.failures(), at_a_disc);
}

}  // namespace
}  // namespace ifsfit::test
