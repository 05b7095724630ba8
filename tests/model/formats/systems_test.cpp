// Rules and trunks in files.
#include <nlohmann/json.hpp>

#include "ifsfit/formats.hpp"
#include "support/harness.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

TEST(Version2, IsReadAndWrittenBackByteForByte) {
  for (const char* name : {"model-v2-rule.json", "model-v2-tree.json", "model-v2-blend.json"})
    EXPECT_EQ(format_model(load_model(fixture(name))), content_of(fixture(name)));
  EXPECT_EQ(load_model(fixture("model-v2-rule.json")).rule, (Rule{{0, 1}, {1, 0.25}}));
  const Trunk trunk = load_model(fixture("model-v2-tree.json")).trunk.value_or(Trunk{});
  EXPECT_EQ(trunk.parts.at(1), (TrunkPart{PartKind::kOutline, {{0, 0}, {0.2, 0}, {0, 0.2}}}));
  EXPECT_EQ(std::tuple(trunk.depth, trunk.pen, trunk.pen_shrinks), std::tuple(6, 0.05, true));
}

TEST(Version2, IsNotNeededForAStage) {
  Model stage = load_model(fixture("model-v2-tree.json"));
  stage.trunk = {
      .parts = {{PartKind::kStroke, {{0, 0}, {1, 0}}}}, .depth = 3, .is_start_shape = true};
  EXPECT_THAT(format_model(stage), HasSubstr(R"("format_version": 1)"));
  EXPECT_EQ(parse_model(format_model(stage)), stage);
}

TEST(Version4, HoldsATreeWithARule) {
  const Model model = load_model(fixture("model-v4-pruned.json"));
  EXPECT_EQ(format_model(model), content_of(fixture("model-v4-pruned.json")));
  EXPECT_EQ(model.rule, (Rule{{0, 1}, {1, 0.25}}));
  EXPECT_TRUE(model.is_tree());
}

TEST(Version2, FaultsAreNamed) {
  const auto refusal = [](const char* name, const char* place, const char* value) {
    auto fields = nlohmann::json::parse(content_of(fixture(name)));
    fields[nlohmann::json::json_pointer(place)] = nlohmann::json::parse(value);
    return refusal_of([&] { parse_model(fields.dump()); });
  };
  const char* rule = "model-v2-rule.json";
  const char* tree = "model-v2-tree.json";
  EXPECT_THAT(refusal(rule, "/rule", "[[1, 1]]"), HasSubstr("a row for each map"));
  EXPECT_THAT(refusal(rule, "/rule/1", "[1]"), HasSubstr("row 2 must have a number for each map"));
  EXPECT_THAT(refusal(rule, "/rule/0/1", "0"), HasSubstr("row 1 lets no map follow"));
  EXPECT_THAT(refusal(rule, "/rule/0/0", "-1"), HasSubstr("negative"));
  EXPECT_THAT(refusal(tree, "/trunk/depth", "2.5"),
              HasSubstr("trunk.depth must be a whole number"));
  EXPECT_THAT(refusal(tree, "/trunk/pen", "-1"), HasSubstr("pen"));
  EXPECT_THAT(refusal(tree, "/trunk/parts", "[]"), HasSubstr("no parts"));
  EXPECT_THAT(refusal(tree, "/trunk/parts/0", R"({"line": []})"),
              HasSubstr("trunk.parts[0] must have"));
  EXPECT_THAT(refusal(tree, "/trunk/parts/0/stroke", "[[0, 0]]"), HasSubstr("needs 2 points"));
}

TEST(OtherFormats, HoldARuleAsChaos) {
  const Model ruled = ruled_ring(5, 0.5, {1, 3}, 100);
  EXPECT_EQ(parse_model(format_model(ruled, ModelFormat::kFlame)).rule, ruled.rule);
}

}  // namespace
}  // namespace ifsfit::test
