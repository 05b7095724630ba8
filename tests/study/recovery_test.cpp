// Random models, and whether a found one is the same.
#include "ifsfit/description.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/generate.hpp"
#include "model/extent.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"

namespace ifsfit::test {
namespace {

bool recovers(const Model& found, const Model& truth) {
  return type_of(truth).recovery(found, truth).is_recovered;
}

TEST(Generate, EveryKindGivesModelsOfThatKindWhichRecoverThemselvesAlone) {
  for (const auto& [name, kind] : kind_names()) {
    SCOPED_TRACE(name);
    const GenerateOptions options{.size = {200, 160}, .seed = 3, .kind = kind};
    const Model model = generate_model(options, 1);
    EXPECT_EQ(kind_of(parse_model(format_model(model))), kind);
    EXPECT_EQ(std::pair(model.view.width, model.view.height), std::pair(200, 160));
    EXPECT_TRUE(recovers(model, model));
    EXPECT_FALSE(recovers(generate_model(options, 2), model));
  }
}

TEST(Generate, TakesTheMapsAndTheShadingOrSaysWhyNot) {
  const Model model = generate_model({.maps = MapRange{7, 7}, .is_shaded = true}, 1);
  EXPECT_EQ(model.maps.size(), 7U);
  EXPECT_TRUE(model.tone);
  EXPECT_THAT(refusal_of([] {
                generate_model({.kind = Kind::kTree, .maps = MapRange{9, 9}}, 1);
              }),
              HasSubstr("2 to 4"));
  EXPECT_THAT(refusal_of([] { generate_model({.kind = Kind::kTree, .is_shaded = true}, 1); }),
              HasSubstr("density"));
}

TEST(Recovery, AllowsForSymmetriesButNotForAMovedOrASurplusMap) {
  const Model truth = textbook_model("sierpinski", 300);
  Model mirrored = truth;
  mirrored.maps[1].transform = mirrored.maps[1].transform * scaling(-1, 1);
  EXPECT_TRUE(recovers(mirrored, truth));
  const Recovery moved = recovery_of_maps(with_map_moved(truth, 0, 3), truth);
  EXPECT_FALSE(moved.is_recovered);
  EXPECT_NEAR(moved.map_error, 3, 0.5);
  EXPECT_FALSE(recovers(with_composites(truth), truth));
}

TEST(Recovery, OfADensityNeedsItsProbabilities) {
  const Model truth = generate_model({.is_shaded = true}, 1);
  Model other = truth;
  other.maps[0].probability += 0.2;
  normalise_probabilities(other.maps);
  EXPECT_FALSE(recovers(other, truth));
}

}  // namespace
}  // namespace ifsfit::test
