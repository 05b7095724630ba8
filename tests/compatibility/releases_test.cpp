// The files that earlier releases wrote, and the flags that they took.
#include "ifsfit/contour.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/pifs.hpp"
#include "support/program.hpp"

namespace ifsfit::test {
namespace {

std::filesystem::path released(const std::string& name) { return fixture("release-1.0/" + name); }

class Release10 : public ProgramTest {};

TEST_F(Release10, ItsModelOpensWhole) {
  const auto path = released("batch/fern/seed-1/model.json");
  save_model(load_model(path), folder / "again.json");
  EXPECT_EQ(text("again.json"), content_of(path));
}

TEST_F(Release10, EveryKeyOfItsResultIsStillWritten) {
  const auto then = nlohmann::json::parse(content_of(released("batch/fern/seed-1/result.json")));
  const auto now = json_of("fit '" + released("fern.png").string() + "' -o out");
  for (const auto& [key, value] : then.items()) EXPECT_EQ(now.at(key).type(), value.type()) << key;
  for (const char* part : {"scores", "settings"}) {
    for (const auto& entry : then[part].items())
      EXPECT_TRUE(now[part].contains(entry.key())) << entry.key();
  }
  EXPECT_EQ(now["picture_checksum"], then["picture_checksum"]);
}

TEST_F(Release10, ItsCodecFilesDecodeToItsPixels) {
  EXPECT_TRUE(decode_pifs(content_of(released("photo.pifs"))) ==
              load_picture(released("photo.png")));
  EXPECT_EQ(fill_outline(decode_contours(content_of(released("glyph.ifsc"))).at(0)).values,
            find_shape(load_picture(released("glyph.png"))).values);
}

TEST_F(Release10, ItsHalfFinishedBatchResumes) {
  std::filesystem::copy(released(""), folder / "old", std::filesystem::copy_options::recursive);
  EXPECT_THAT(run("batch old/fern.png old/other.png -o old/batch --runs 2").out,
              testing::StartsWith("2 fitted, 2 already done, 0 failed"));
  EXPECT_EQ(text("old/batch/fern/seed-2/model.json"),
            content_of(released("batch/fern/seed-2/model.json")));
  EXPECT_THAT(text("old/batch/summary.csv"), HasSubstr("fern.png\",2,"));
}

class Release11 : public ProgramTest {};

TEST_F(Release11, ItsModelsOpenWhole) {
  const auto path = fixture("release-1.1/batch/overlap/seed-1/model.json");
  const Model model = load_model(path);
  EXPECT_EQ(format_model(model), content_of(path));
  EXPECT_EQ(load_model(fixture("release-1.1/model.csv")).maps, model.maps);
  for (const char* name : {"release-1.1/model.ifs", "release-1.1/model.flame"})
    EXPECT_EQ(transforms_of(load_model(fixture(name)).maps), transforms_of(model.maps)) << name;
}

TEST_F(Release11, ItsBatchResumesAndEveryKeyIsStillWritten) {
  std::filesystem::copy(fixture("release-1.1"), folder / "old",
                        std::filesystem::copy_options::recursive);
  EXPECT_THAT(run("batch old/overlap.png -o old/batch --runs 2").out,
              testing::StartsWith("1 fitted, 1 already done, 0 failed"));
  const auto then = nlohmann::json::parse(text("old/batch/overlap/seed-1/result.json"));
  const auto now = nlohmann::json::parse(text("old/batch/overlap/seed-2/result.json"));
  for (const auto& [key, value] : then.items()) EXPECT_TRUE(now.contains(key)) << key;
  for (const auto& [key, value] : then["settings"].items())
    EXPECT_TRUE(now["settings"].contains(key)) << key;
}

class Release12 : public ProgramTest {};

TEST_F(Release12, ItsModelsOpenWholeAlsoFromItsPictures) {
  const auto path = fixture("release-1.2/batch/tree/seed-1/model.json");
  EXPECT_EQ(format_model(load_model(path)), content_of(path));
  EXPECT_TRUE(load_model(fixture("release-1.2/tree.png")).is_tree());
  EXPECT_THAT(warnings_of(content_of(fixture("release-1.2/tree.png"))), testing::IsEmpty());
}

TEST_F(Release12, ItsBatchResumesAndEveryKeyIsStillWritten) {
  std::filesystem::copy(fixture("release-1.2"), folder / "old",
                        std::filesystem::copy_options::recursive);
  EXPECT_THAT(run("batch old/tree.png -o old/batch --runs 2").out,
              testing::StartsWith("1 fitted, 1 already done, 0 failed"));
  const auto then = nlohmann::json::parse(text("old/batch/tree/seed-1/result.json"));
  const auto now = nlohmann::json::parse(text("old/batch/tree/seed-2/result.json"));
  for (const auto& [key, value] : then.items()) EXPECT_TRUE(now.contains(key)) << key;
}

TEST_F(ProgramTest, EveryFlagOfEveryReleaseIsStillThere) {
  const std::string list = content_of(released("flags.txt")) +
                           content_of(fixture("release-1.1/flags.txt")) +
                           content_of(fixture("release-1.2/flags.txt"));
  int flags = 0;
  for (const std::string_view line : split(list, "\n")) {
    const auto parts = split(line, ":");
    const std::string command(parts[0]);
    const std::string help = run(command + " --help").out + run(command + " --help-all").out;
    const auto words = split(help, " ,\n");
    for (const std::string_view flag : split(parts[1], " ")) {
      EXPECT_THAT(words, testing::Contains(flag)) << parts[0];
      ++flags;
    }
  }
  EXPECT_GT(flags, 550);
}

}  // namespace
}  // namespace ifsfit::test
