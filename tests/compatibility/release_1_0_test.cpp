// The files that release 1.0 wrote, and the flags that it took.
#include "ifsfit/contour.hpp"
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

TEST_F(Release10, EveryFlagIsStillThere) {
  const std::string list = content_of(released("flags.txt"));
  int flags = 0;
  for (const std::string_view line : split(list, "\n")) {
    const auto parts = split(line, ":");
    const std::string help = run(std::string(parts[0]) + " --help").out;
    const auto words = split(help, " ,\n");
    for (const std::string_view flag : split(parts[1], " ")) {
      EXPECT_THAT(words, testing::Contains(flag)) << parts[0];
      ++flags;
    }
  }
  EXPECT_GT(flags, 200);
}

}  // namespace
}  // namespace ifsfit::test
