#include "imageio/decoders.hpp"

#include "support/degrade.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

using namespace std::string_literals;

Picture decoded(const std::string& file) { return decode_picture(bytes_of(file)); }

/// Every file in fixtures/pictures shows this, in colour or, if its name says so, in black and
/// white.
Picture test_card(bool bilevel) {
  constexpr std::array<Pixel, 4> kColors{{{255, 255, 255}, {0, 0, 0}, {255, 0, 0}, {0, 0, 255}}};
  Picture card = blank_picture(13, 9);
  for (int y = 0; y < card.height; ++y) {
    for (int x = 0; x < card.width; ++x)
      card.at(x, y) = kColors[(x / 2 + y * y) % (bilevel ? 2 : 4)];
  }
  return card;
}

std::vector<std::filesystem::path> card_files() {
  return {std::filesystem::directory_iterator(fixture("pictures")), {}};
}

TEST(Decoders, EveryLosslessFormGivesTheSamePixels) {
  ASSERT_GE(card_files().size(), 20U);
  for (const auto& path : card_files())
    EXPECT_TRUE(load_picture(path) == test_card(path.stem().string().starts_with("bilevel")))
        << path;
}

TEST(Decoders, HalfAFileIsRefused) {
  std::vector<std::string> files{jpeg_file(lettering("A", 200, 9), 90)};
  for (const auto& path : card_files()) files.push_back(content_of(path));
  for (const std::string& file : files) {
    EXPECT_THAT(refusal_of([&] { decoded(file.substr(0, file.size() / 2)); }),
                HasSubstr("truncated"))
        << file.substr(0, 4);
  }
}

TEST(Decoders, ADamagedFileIsRefusedOrGivesAWholePicture) {
  Random random(1);
  int accepted = 0;
  int refused = 0;
  for (const auto& path : card_files()) {
    for (int round = 0; round < 30; ++round) {
      Picture picture;
      const bool opens =
          refusal_of([&] { picture = decoded(mutated(content_of(path), random)); }) == "(accepted)";
      ++(opens ? accepted : refused);
      // Checksums guard a PNG's pixels. Damage to the chunks that animate or turn it is not
      // noticed, since those may be skipped.
      const std::string name = path.stem().string();
      if (opens && path.extension() == ".png" && name != "animated" && name != "turned") {
        EXPECT_TRUE(picture == load_picture(path)) << path;
      }
      EXPECT_EQ(std::ssize(picture.pixels), std::int64_t{picture.width} * picture.height);
    }
  }
  EXPECT_GT(accepted, 50);
  EXPECT_GT(refused, 200);
}

TEST(Decoders, AHugePictureIsRefusedFromItsHeader) {
  const std::string png =
      "\x89PNG\r\n\x1A\n\0\0\0\rIHDR\0\0N \0\0N \x08\x02\0\0\0l\x12\xD1n\0\0\0\0IDAT"s;
  for (const std::string& header : {png, "P6 20000 20000 255 "s, "GIF89a N N\0\0\0,"s,
                                    "BM\0\0\0\0\0\0\0\0\x36\0\0\0(\0\0\0 N\0\0 N\0\0"s}) {
    EXPECT_THAT(refusal_of([&] { decoded(header); }),
                HasSubstr("20000x20000, past the limit of 100 megapixels"));
  }
}

TEST(Png, KeepsPalettesAndTransparency) {
  Picture picture = test_card(false);
  EXPECT_TRUE(decoded(encode_png(picture)) == picture);
  picture.at(1, 1).a = 7;
  EXPECT_TRUE(decoded(encode_png(picture)) == picture);
}

TEST(Jpeg, IsTurnedAsItsExifSays) {
  Picture stored = blank_picture(32, 16, {255, 255, 255});
  for (int y = 0; y < 8; ++y) std::fill_n(&stored.at(0, y), 8, Pixel{});
  const std::array<std::pair<int, int>, 8> dark_corner{
      {{0, 0}, {31, 0}, {31, 15}, {0, 15}, {0, 0}, {15, 0}, {15, 31}, {0, 31}}};
  for (int orientation = 1; orientation <= 8; ++orientation) {
    const Picture shown = decoded(jpeg_file(stored, 95, orientation));
    ASSERT_EQ(shown.width, orientation < 5 ? 32 : 16);
    const auto [x, y] = dark_corner[orientation - 1];
    EXPECT_LT(shown.at(x, y).g, 10) << orientation;
    EXPECT_GT(shown.at(shown.width - 1 - x, y).g, 245) << orientation;
    EXPECT_GT(shown.at(x, shown.height - 1 - y).g, 245) << orientation;
  }
}

TEST(Jpeg, CmykBecomesRgb) {
  // The four channels are inverted inks, so the last one, 128, is half black.
  const Pixel pixel =
      decoded(jpeg_file(blank_picture(8, 8, {200, 100, 50, 128}), 100, 1, true)).at(4, 4);
  EXPECT_EQ(pixel, (Pixel{100, 50, 25}));
}

TEST(Decoders, SixteenBitsAreKept) {
  const Picture picture = decoded("P5 2 1 65535 \x01\x02\xFF\xFF"s);
  ASSERT_EQ(picture.deep.size(), 2U);
  EXPECT_EQ(picture.deep[0][1], 0x102);
  EXPECT_EQ(picture.pixels[0].g, 1);
}

TEST(Pnm, ACommentMayFollowTheLastNumberOfTheHeader) {
  EXPECT_TRUE(decoded("P5 2 1 255# note\n\x10\x20"s) == decoded("P5 2 1 255\n\x10\x20"s));
}

TEST(Bmp, TheOldShortHeaderIsRead) {
  const std::string file =
      "BM\x1E\0\0\0\0\0\0\0\x1A\0\0\0\x0C\0\0\0\x01\0\x01\0\x01\0\x18\0\x03\x02\x01\0"s;
  EXPECT_EQ(decoded(file).at(0, 0), (Pixel{1, 2, 3}));
}

TEST(Tiff, GreyKeepsItsShadeBesideAlpha) {
  EXPECT_EQ(load_picture(fixture("grey-alpha.tif")).at(0, 0), (Pixel{90, 90, 90, 128}));
}

TEST(Tiff, SixteenBitsOfAlphaAreKept) {
  const Picture picture = load_picture(fixture("grey-alpha-16.tif"));
  EXPECT_EQ(picture.at(0, 0), (Pixel{90, 90, 90, 255}));
  EXPECT_EQ(picture.at(1, 0).a, 0);
}

TEST(Svg, WithoutASizeIsDrawnWhole) {
  const Picture picture = decoded(
      R"(<svg xmlns="http://www.w3.org/2000/svg"><rect width="2000" height="2000" fill="red"/><rect x="2000" width="2000" height="2000" fill="blue"/></svg>)");
  EXPECT_EQ(picture.at(picture.width / 4, picture.height / 2), (Pixel{255, 0, 0}));
  EXPECT_EQ(picture.at(picture.width * 3 / 4, picture.height / 2), (Pixel{0, 0, 255}));
}

TEST(Svg, AVeryLongPathIsNoDamage) {
  const std::string gap(std::size_t{12} << 20, ' ');
  EXPECT_EQ(decoded(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><path d="M0 0)" +
                    gap + R"(H2V2H0z" fill="red"/></svg>)")
                .at(500, 500),
            (Pixel{255, 0, 0}));
}

TEST(Svg, IsDrawnLargeAndReadsNothingOutsideItself) {
  const ScratchFolder folder;
  save_png(blank_picture(4, 4, {0, 255, 0}), folder / "green.png");
  write_file(
      folder / "a.svg",
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 10"><rect width="10" height="10" fill="red"/><image x="10" width="10" height="10" href="green.png"/><image x="10" width="10" height="10" href="file://)" +
          (folder / "green.png").string() + R"("/></svg>)");
  const Picture picture = load_picture(folder / "a.svg");
  ASSERT_EQ(std::pair(picture.width, picture.height), std::pair(1000, 500));
  EXPECT_EQ(picture.at(250, 250), (Pixel{255, 0, 0}));
  EXPECT_EQ(picture.at(750, 250).a, 0);
  EXPECT_THAT(refusal_of([] { decoded("<svg><g></svg>"); }), HasSubstr("the SVG is damaged"));
}

TEST(Svg, AVariableMayStandInEitherQuotes) {
  EXPECT_EQ(decoded("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 2 2' style='--ink:red'>"
                    "<path d='M0 0H2V2H0z' fill='var(--ink)'/></svg>")
                .at(500, 500),
            (Pixel{255, 0, 0}));
}

TEST(Svg, AStrokeThatDoesNotScaleKeepsItsWidth) {
  for (const char* mark :
       {"vector-effect='non-scaling-stroke'", "style='vector-effect:non-scaling-stroke'"}) {
    const Picture picture = decoded(
        "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100' viewBox='0 0 4 4'><g "
        "transform='scale(2)'>"
        "<path d='M0 1H2' stroke='red' stroke-width='2' "s +
        mark + "/></g></svg>");
    EXPECT_EQ(picture.at(500, 508).a, 255) << mark;
    EXPECT_EQ(picture.at(500, 512).a, 0) << mark;
  }
}

TEST(Decoders, AColourProfileIsConvertedToSrgb) {
  // These hold (200, 60, 20), under a profile whose red is sRGB's blue, and its blue sRGB's red.
  for (const char* extension : {"png", "jpg", "tif", "webp"}) {
    const Pixel pixel = load_picture(fixture("red-for-blue."s + extension)).at(4, 4);
    EXPECT_LE(std::abs(pixel.r - 20) + std::abs(pixel.g - 60) + std::abs(pixel.b - 200), 6)
        << extension;
  }
}

/// One row of 32-bit samples, in TIFF's sample format 1 for unsigned integers or 3 for floats.
template <class Sample>
std::string tiff_row(const std::vector<Sample>& row, std::uint32_t format) {
  const auto size = static_cast<std::uint32_t>(row.size());
  std::string file = "II*\0\x08\0\0\0\x07\0"s;
  const auto append = [&](auto value) {
    file.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  for (const auto& [tag, value] : std::vector<std::pair<std::uint16_t, std::uint32_t>>{
           {256, size}, {257, 1}, {258, 32}, {262, 1}, {273, 98}, {279, 4 * size}, {339, format}}) {
    append(tag);
    append(std::uint16_t{4});
    append(std::uint32_t{1});
    append(value);
  }
  append(std::uint32_t{0});
  std::ranges::for_each(row, append);
  return file;
}

TEST(Tiff, PlainNumbersAreScaledByTheLargestThatIsReal) {
  EXPECT_EQ(decoded(tiff_row<std::uint32_t>({0, 0xC0000000, 0xFFFFFFFF}, 1)).at(1, 0).r, 191);
  std::vector<float> row(4000, 1);
  std::ranges::copy(std::array{4.0F, INFINITY, NAN, 1e30F}, row.begin() + 1);
  EXPECT_EQ(decoded(tiff_row(row, 3)).at(0, 0).r, 64);
}

TEST(Tiff, JbigIsRefusedByName) {
  EXPECT_THAT(refusal_of([] { load_picture(fixture("jbig.tif")); }), HasSubstr("JBIG"));
}

}  // namespace
}  // namespace ifsfit::test
