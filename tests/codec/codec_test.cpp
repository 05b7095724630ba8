#include "codec/container.hpp"
#include "codec/contour/code.hpp"
#include "codec/pifs/code.hpp"
#include "codec/range_coder.hpp"
#include "ifsfit/pifs.hpp"
#include "imageio/decoders.hpp"
#include "picture/comparison.hpp"
#include "support/degrade.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

/// Smooth shading with a sharp disc on it, the same at any size.
Picture still_life(int width, int height, bool color) {
  Picture picture = blank_picture(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const Point at{(x + 0.5) / width, (y + 0.5) / height};
      const auto value = static_cast<std::uint8_t>(length(at - Point{0.4, 0.5}) < 0.3
                                                       ? 220 - 90 * at.y
                                                       : 70 + 40 * std::sin(9 * at.x + 4 * at.y));
      picture.at(x, y) = {value, value, color ? static_cast<std::uint8_t>(200 * at.x) : value};
    }
  }
  return picture;
}

std::string encoded(const Picture& picture, const PifsOptions& options = {}) {
  return encode_pifs(picture, options, Engine({BackendKind::kCpu}));
}

double iou_of(const Mask& first, const Mask& second) {
  const Picture any = blank_picture(first.width, first.height);
  return measure({any, first}, {any, second}).iou;
}

std::string encoded(const Mask& mask, const ContourOptions& options = {}) {
  return encode_contours(std::array{trace_outline(mask)}, options).file;
}

TEST(RangeCoder, ReadsWhatItWrote) {
  Random random(1);
  std::vector<int> values(20'000);
  for (int& value : values)
    value = random.between(-1, 1) *
            static_cast<int>(random.log_uniform(1, random.chance(0.9) ? 2 : 1e8));
  RangeWriter writer;
  NumberModel written;
  for (int value : values) written.code_signed(writer, value);
  const std::string bytes = std::move(writer).finish();
  EXPECT_LT(bytes.size(), values.size() / 2);
  RangeReader reader(bytes);
  NumberModel model;
  std::vector<int> read(values.size());
  for (int& value : read) model.code_signed(reader, value);
  EXPECT_EQ(read, values);
}

TEST(Pifs, MeetsASizeAndGainsFromMore) {
  const Picture picture = still_life(128, 128, false);
  double quality = 28;
  for (const double bits : {0.1, 0.2, 0.4}) {
    const std::string file = encoded(picture, {bits});
    EXPECT_LE(file.size(), bits * 128 * 128 / 8);
    EXPECT_GE(file.size(), bits * 128 * 128 / 8 * 0.93);
    const double before = std::exchange(quality, psnr(picture, decode_pifs(file)));
    EXPECT_GT(quality, before);
  }
  EXPECT_THAT(refusal_of([&] { encoded(picture, {0.001}); }), HasSubstr("needs at least"));
}

TEST(Pifs, TakesAnySizeInGreyOrColor) {
  for (const auto& [width, height] : {std::pair(1, 1), {70, 33}, {600, 45}}) {
    for (const bool color : {false, true}) {
      const Picture picture = still_life(width, height, color);
      EXPECT_GT(psnr(picture, decode_pifs(encoded(picture))), 28) << width << color;
    }
  }
}

TEST(Pifs, AGridHasRangesOfOneSize) {
  const PifsCode code = read_pifs(encoded(still_life(64, 64, false), {.grid = 8}));
  EXPECT_EQ(code.planes.at(0).ranges.size(), 64U);
  EXPECT_THAT(refusal_of([] { encoded(still_life(64, 64, false), {.grid = 6}); }),
              HasSubstr("--grid"));
}

TEST(Pifs, EveryBackEndWritesTheSameFile) {
  const Picture picture = still_life(96, 80, true);
  EXPECT_EQ(encode_pifs(picture, {}, Engine({BackendKind::kReference})), encoded(picture));
}

TEST(Pifs, DecodesAtAnyScale) {
  const std::string file = encoded(still_life(128, 96, true));
  for (const double scale : {0.5, 1.5, 3.0}) {
    EXPECT_GT(psnr(still_life(static_cast<int>(128 * scale), static_cast<int>(96 * scale), true),
                   decode_pifs(file, {scale})),
              29);
  }
}

TEST(Pifs, AStartFadesAsTheIterationsGoOn) {
  const Picture picture = still_life(96, 96, false);
  std::vector<double> qualities;
  decode_pifs(encoded(picture, {.grid = 8}),
              {1, 8, [](int width, int height) { return draw_pattern({}, width, height); },
               [&](int, const Picture& frame) { qualities.push_back(psnr(picture, frame)); }});
  ASSERT_EQ(qualities.size(), 9U);
  EXPECT_LT(qualities[1], qualities[3] - 2);
  EXPECT_GT(qualities[8], 28);
}

TEST(Patterns, HaveTheirSizeSlopeAndColor) {
  const Picture squares =
      draw_pattern({.size = 3, .gap = 1, .intensity = 0.5, .color = {255, 0, 0}}, 8, 8);
  EXPECT_EQ(std::ranges::count(squares.pixels, Pixel{255, 128, 128}), 36);
  const Picture stripes = draw_pattern({Pattern::Kind::kStripes, 2, 2, 90}, 4, 4);
  EXPECT_EQ(stripes.at(1, 3), Pixel{});
  EXPECT_EQ(stripes.at(2, 0), (Pixel{255, 255, 255}));
}

TEST(Contour, ShortLastSegmentsAreTreatedAsInThePaper) {
  EXPECT_THAT(regular_steps(70, 32), testing::ElementsAre(32, 38));
  EXPECT_THAT(regular_steps(84, 32), testing::ElementsAre(32, 32, 20));
  EXPECT_THAT(regular_steps(64, 32), testing::ElementsAre(32, 32));
  EXPECT_THAT(regular_steps(1, 32), testing::ElementsAre(1));
}

TEST(Contour, GlyphsMeetThePublishedError) {
  std::vector<Mask> masks;
  std::vector<Outline> outlines;
  for (const char* glyph : {"g", "B", "&"})
    outlines.push_back(trace_outline(masks.emplace_back(find_shape(lettering(glyph, 200, 16)))));
  const EncodedContours result = encode_contours(outlines, {32, 16, 0.5});
  EXPECT_LT(result.lines, result.segments - 20);
  const std::vector<Outline> decoded = decode_contours(result.file);
  EXPECT_LE(contour_mse(outlines, decoded), 0.11);
  EXPECT_GT(contour_mse(outlines, decode_contours(result.file, {.iterations = 1})), 0.3);
  for (std::size_t shape = 0; shape < masks.size(); ++shape)
    EXPECT_GT(iou_of(masks[shape], fill_outline(decoded[shape])), 0.98);
}

TEST(Contour, SpecksLinesAndNestedHolesSurvive) {
  Mask mask{60, 60, std::vector<std::uint8_t>(3600)};
  for (int y = 0; y < 41; ++y) {
    for (int x = 0; x < 41; ++x)
      mask.at(x, y) = std::max(std::abs(x - 20), std::abs(y - 20)) % 7 != 0 ? 1 : 0;
    mask.at(50, y) = mask.at(y + 10, 55) = 1;
  }
  mask.at(59, 59) = mask.at(44, 44) = mask.at(45, 45) = 1;
  EXPECT_TRUE(fill_outline(decode_contours(encoded(mask))[0]).values == mask.values);
}

TEST(Contour, NoiseIsExactWithATightTolerance) {
  Random random(4);
  for (int round = 0; round < 10; ++round) {
    Mask mask{24, 20, std::vector<std::uint8_t>(480)};
    for (std::uint8_t& value : mask.values) value = random.chance(0.1 + 0.08 * round) ? 1 : 0;
    EXPECT_TRUE(fill_outline(decode_contours(encoded(mask, {random.between(2, 40),
                                                            random.between(1, 9), 0.5, 0.001}))[0])
                    .values == mask.values);
  }
}

TEST(Contour, ScalesTurnsAndMoves) {
  const Mask mask = find_shape(lettering("R", 200, 20));
  const std::string file = encoded(mask);
  EXPECT_GT(iou_of(find_shape(lettering("R", 800, 80)),
                   fill_outline(decode_contours(file, {.scale = 4})[0])),
            0.95);
  const Point before = decode_contours(file)[0].contours[0][7];
  const Point after = decode_contours(file, {.degrees = 90, .shift = {3, 5}})[0].contours[0][7];
  EXPECT_NEAR(length(after - Point{before.y + 3, 199 - before.x + 5}), 0, 0.05);
}

TEST(CodecFiles, Version1Opens) {
  EXPECT_GT(psnr(load_picture(fixture("photo-v1.png")),
                 decode_pifs(content_of(fixture("photo-v1.pifs")))),
            55);
  EXPECT_TRUE(fill_outline(decode_contours(content_of(fixture("glyph-v1.ifsc")))[0]).values ==
              find_shape(load_picture(fixture("glyph-v1.png"))).values);
}

TEST(CodecFiles, DamageIsRefusedWithItsCause) {
  const std::string file = content_of(fixture("photo-v1.pifs"));
  const auto refusal = [](const std::string& bytes) {
    return refusal_of([&] { decode_pifs(bytes); });
  };
  for (std::size_t size = 0; size < file.size(); ++size)
    EXPECT_THAT(refusal(file.substr(0, size)), HasSubstr("truncated"));
  EXPECT_THAT(refusal(std::string(file).replace(20, 1, 1, static_cast<char>(~file[20]))),
              HasSubstr("checksum"));
  EXPECT_THAT(refusal(std::string(file).replace(4, 1, "\2")), HasSubstr("version is 2"));
  EXPECT_THAT(refusal(content_of(fixture("glyph-v1.ifsc"))),
              HasSubstr("not a file from `ifsfit pifs encode`"));
}

TEST(CodecFiles, AHeaderThatClaimsAHugePictureIsRefused) {
  const auto refusal = [](int side) {
    RangeWriter writer;
    NumberModel header;
    for (int field : {side, side, 3, 32, 4, 100}) header.code(writer, field);
    return refusal_of([&] { decode_pifs(wrap(kPifsFile, std::move(writer).finish())); });
  };
  EXPECT_THAT(refusal(50'000), HasSubstr("100 megapixels"));
  EXPECT_THAT(refusal(9000), HasSubstr("damaged"));
}

TEST(CodecFiles, DamageUnderARightChecksumIsStillSafe) {
  const std::string photo = content_of(fixture("photo-v1.pifs"));
  const std::string glyph = content_of(fixture("glyph-v1.ifsc"));
  Random random(5);
  int refused = 0;
  for (int round = 0; round < 500; ++round) {
    const auto damaged = [&](const FileKind& kind, const std::string& file) {
      return wrap(kind, mutated(std::string(unwrap(kind, file)), random));
    };
    refused += refusal_of([&] { decode_pifs(damaged(kPifsFile, photo)); }) != "(accepted)" ? 1 : 0;
    refused +=
        refusal_of([&] { decode_contours(damaged(kContourFile, glyph)); }) != "(accepted)" ? 1 : 0;
  }
  EXPECT_GT(refused, 700);
}

TEST(Codecs, RefuseOptionsOutOfRange) {
  const std::vector<Outline> dot{trace_outline({1, 1, {1}})};
  for (const ContourOptions& options : {ContourOptions{.segment_length = 0},
                                        {.displacement = 999},
                                        {.linearity = NAN},
                                        {.tolerance = 0}})
    EXPECT_THROW(encode_contours(dot, options), InputError);
  const std::string shapes = encode_contours(dot, {}).file;
  for (const ContourDecodeOptions& options :
       {ContourDecodeOptions{.iterations = -1}, {.scale = 0}, {.degrees = NAN}})
    EXPECT_THROW(decode_contours(shapes, options), InputError);

  const Picture grey = blank_picture(8, 8, {99, 99, 99});
  const Engine engine({BackendKind::kCpu});
  EXPECT_THROW(encode_pifs(grey, {.bits_per_pixel = NAN}, engine), InputError);
  const std::string photograph = encode_pifs(grey, {}, engine);
  EXPECT_THROW(decode_pifs(photograph, {.scale = -1}), InputError);
  EXPECT_THROW(draw_pattern({.size = 0}, 8, 8), InputError);
}

}  // namespace
}  // namespace ifsfit::test
