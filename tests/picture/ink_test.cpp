#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "imageio/decoders.hpp"
#include "picture/colors.hpp"
#include "picture/comparison.hpp"
#include "picture/reconstruction.hpp"
#include "support/codes.hpp"
#include "support/degrade.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

Figure figure_of(const Picture& picture, const InkOptions& options = {}) {
  return {picture, find_ink(picture, options).mask};
}

Figure true_figure(Model model) {
  model.background = {255, 255, 255};
  const Picture picture = render(in_black(model));
  return {picture, find_shape(picture, {.background = model.background})};
}

ColorClusters clusters_of(const Picture& picture, Clustering method = Clustering::kKMeans) {
  return cluster_colors(picture, find_ink(picture), method);
}

TEST(Ink, KeepsPiecesThatLineUpByChance) {
  Picture picture = blank_picture(400, 400, {255, 255, 255});
  const auto fill = [&](int left, int bottom, int side) {
    for (int y = bottom - side; y < bottom; ++y) std::fill_n(&picture.at(left, y), side, Pixel{});
  };
  fill(150, 300, 40);
  for (const int piece : {0, 1, 2}) fill(200 + 16 * piece, 100, 14 - 3 * piece);
  EXPECT_EQ(std::ranges::count(find_ink(picture).mask.values, 1),
            40 * 40 + 14 * 14 + 11 * 11 + 8 * 8);
}

TEST(Ink, IsFoundInEveryKindOfPicture) {
  for (const char* name : {"fern", "carpet", "dust", "sierpinski"}) {
    for (const Degradation& kind : degradations()) {
      const Scene scene = kind.apply(textbook_model(name, 300));
      EXPECT_GT(measure(true_figure(scene.truth), figure_of(scene.picture)).f_score,
                kind.name == "sparse" ? 0.7 : 0.985)
          << name << ", " << kind.name;
    }
  }
}

TEST(Ink, NothingOfACleanFigureIsTakenForClutter) {
  for (const std::string& name : textbook_names()) {
    const Model model = textbook_model(name, 400);
    EXPECT_EQ(measure(true_figure(model), figure_of(render(model))).mismatches, 0) << name;
  }
  for (const char* letter : {"T", "E", "L", "i"}) {
    const Picture picture = lettering(letter, 300, 30);
    EXPECT_GT(measure({picture, find_shape(picture)}, figure_of(picture)).f_score, 0.999) << letter;
  }
}

TEST(Ink, FollowsTheOverrides) {
  Picture picture = blank_picture(8, 8, {255, 255, 255});
  picture.at(2, 2) = {};
  picture.at(3, 2) = {150, 150, 150};
  const auto count = [&](const InkOptions& options) {
    return std::ranges::count(find_ink(picture, options).mask.values, 1);
  };
  EXPECT_EQ(count({}), 2);
  EXPECT_EQ(count({.threshold = 200}), 1);
  EXPECT_EQ(count({.crop = Rectangle{3, 0, 5, 8}}), 1);
  EXPECT_EQ(count({.background = Color{}}), 63);
  EXPECT_EQ(count({.mask = blank_picture(8, 8, {255, 255, 255})}), 64);
  EXPECT_THAT(refusal_of([&] {
                count({.crop = Rectangle{4, 4, 5, 1}});
              }),
              HasSubstr("does not lie within the 8x8 picture"));
  EXPECT_THAT(refusal_of([&] { count({.mask = blank_picture(2, 2)}); }),
              HasSubstr("the mask is 2x2"));
}

TEST(Ink, BlankPicturesAndPhotographsAreRefused) {
  EXPECT_THAT(refusal_of([] { find_ink(blank_picture(9, 9)); }), HasSubstr("blank"));
  Picture photograph = blank_picture(120, 120);
  for (int at = 0; at < std::ssize(photograph.pixels); ++at) {
    photograph.pixels[at] = {static_cast<std::uint8_t>(at % 120 * 2),
                             static_cast<std::uint8_t>(at / 60), 99};
  }
  EXPECT_THAT(refusal_of([&] { find_ink(photograph); }), HasSubstr("ifsfit pifs"));
}

TEST(Colors, MarksAreCountedAndTheirDominantColorsAreExact) {
  for (const Clustering method : {Clustering::kKMeans, Clustering::kOtsu}) {
    for (const char* name : {"fern", "carpet"}) {
      const Model model = textbook_model(name, 300);
      std::vector<Color> expected;
      for (const Map& map : model.maps) expected.push_back(map.color);
      EXPECT_THAT(clusters_of(render(model), method).dominant,
                  testing::UnorderedElementsAreArray(expected))
          << name;
    }
  }
}

TEST(Colors, MarksSurviveAntialiasing) {
  EXPECT_EQ(
      clusters_of(degraded("antialiased", textbook_model("pentagon", 300)).picture).dominant.size(),
      5U);
}

TEST(Colors, GradientsTexturesAndShadingAreOneCluster) {
  for (const char* kind : {"gradient", "texture", "antialiased", "jpeg"}) {
    EXPECT_EQ(clusters_of(degraded(kind, in_black(textbook_model("pentagon", 300))).picture)
                  .dominant.size(),
              1U)
        << kind;
  }
}

TEST(Measures, HaveAnalyticAnswers) {
  const auto bar = [](int first, int end, Pixel color) {
    Figure figure{blank_picture(20, 2, color), {20, 2, std::vector<std::uint8_t>(40)}};
    for (int x = first; x < end; ++x) figure.mask.at(x, 0) = 1;
    return figure;
  };
  const Measures measures = measure(bar(0, 10, {}), bar(4, 12, {51, 51, 51}));
  EXPECT_EQ(measures.mismatches, 6);
  EXPECT_DOUBLE_EQ(measures.iou, 0.5);
  EXPECT_DOUBLE_EQ(measures.hamming, 0.15);
  EXPECT_DOUBLE_EQ(measures.hausdorff, 4);
  EXPECT_DOUBLE_EQ(measures.color_error, 0.2);
  EXPECT_NEAR(measures.f_score, 2 * 0.7 * 0.875 / 1.575, 1e-12);
}

}  // namespace
}  // namespace ifsfit::test
