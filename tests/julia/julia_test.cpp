// Julia sets: their files, their drawings, and fits of pictures that this test draws by itself.
#include <complex>
#include <opencv2/imgproc.hpp>

#include "ifsfit/formats.hpp"
#include "ifsfit/report.hpp"
#include "picture/backdrop.hpp"
#include "support/degrade.hpp"
#include "support/harness.hpp"
#include "support/program.hpp"
#include "support/scenes.hpp"

namespace ifsfit::test {
namespace {

using Complex = std::complex<double>;

const std::filesystem::path kBasilica = IFSFIT_SOURCE_DIR "/tests/fixtures/model-v5-julia.json";
constexpr View kOffCentre{-1.5, -1.3, 1.8, 1.1, 330, 240};

/// In cyclic bands. Without a constant, each pixel is its own, as in Mandelbrot's set.
Picture banded(std::optional<Complex> constant, int power, const View& view, int steps = 50) {
  Picture picture = blank_picture(view.width, view.height, {0, 0, 0});
  for (int at = 0; at < view.width * view.height; ++at) {
    const int row = at / view.width;
    const Complex first(view.x0 + (view.x1 - view.x0) * (at % view.width + 0.5) / view.width,
                        view.y1 - (view.y1 - view.y0) * (row + 0.5) / view.height);
    int step = 0;
    for (Complex z = first; step < steps && std::abs(z) <= 2; ++step)
      z = std::pow(z, power) + constant.value_or(first);
    const auto wave = [&](double pace) {
      return static_cast<std::uint8_t>(150 + 100 * std::cos(pace * step));
    };
    if (step < steps) picture.pixels[at] = {wave(0.2), wave(0.33), wave(0.5)};
  }
  return picture;
}

Picture inverse_game(Complex constant, const View& view) {
  Picture picture = blank_picture(view.width, view.height, {255, 255, 255});
  Random random(1);
  Complex z = 1;
  for (int point = 0; point < 100'000; ++point) {
    z = std::sqrt(z - constant) * (random.chance(0.5) ? 1.0 : -1.0);
    const Point pixel = plane_to_pixels(view) * Point{z.real(), z.imag()};
    if (point > 20) picture.at(cvFloor(pixel.x), cvFloor(pixel.y)) = {0, 0, 0};
  }
  return picture;
}

FitResult julia_fit(const Picture& picture, std::optional<Kind> kind = Kind::kJulia) {
  return fit(picture, {.time_limit = 1e6, .kind = kind, .effort = 0.3});
}

TEST(JuliaFit, NeedsNoFlagAndGivesTheConstantTheViewAndTheColours) {
  const Picture picture = banded(Complex(-0.123, 0.745), 2, kOffCentre, 25);
  const FitResult result = julia_fit(picture, std::nullopt);
  EXPECT_EQ(verdict_text(result), "Exact code: the Julia set of z² + c, with c = −0.123 + 0.745i.");
  EXPECT_NEAR(result.model.view.x1, kOffCentre.x1, 0.003);
  EXPECT_NEAR(result.model.view.y0, kOffCentre.y0, 0.003);
  EXPECT_NEAR(result.model.julia.value_or(Julia{}).steps, 25, 2);
  EXPECT_LT(result.measures.color_error, 0.02);
  EXPECT_THAT(code_table(result.model), HasSubstr("The set is connected"));
}

TEST(JuliaFit, DotsGiveTheConstantThoughTheGameStarvesItsSpirals) {
  const Picture dots = inverse_game({-0.733, 0.054}, {-1.8, -1.35, 1.8, 1.35, 640, 480});
  EXPECT_THAT(verdict_text(julia_fit(dots)), HasSubstr("c = −0.733 + 0.054i."));
}

TEST(JuliaFit, FindsEveryPowerThoughTheViewIsStretched) {
  for (const auto& [power, constant] : {std::pair(2, Complex(-0.4, 0.6)),
                                        {3, {0.25, 0.75}},
                                        {4, {-0.6, 0.45}},
                                        {5, {0.75, 0.6}},
                                        {6, {0.8, -0.55}}}) {
    const FitResult result = julia_fit(banded(constant, power, {-1.5, -1.5, 1.5, 1.5, 320, 240}));
    const Julia found = result.model.julia.value_or(Julia{});
    EXPECT_EQ(found.power, power);
    EXPECT_LT(std::abs(Complex(found.real, found.imaginary) - constant), 0.002) << power;
  }
}

TEST(JuliaFit, CountsTheTurnsOfItsSpirals) {
  const View view{-1.8, -1.35, 1.8, 1.35, 320, 240};
  EXPECT_THAT(verdict_text(julia_fit(banded(Complex(0.285, 0.01), 2, view, 150))),
              HasSubstr("c = 0.285 + 0.01i."));
  EXPECT_THAT(verdict_text(julia_fit(banded(Complex(-0.096, 0.654), 2, view, 150))),
              HasSubstr("c = −0.096 + 0.654i."));
}

TEST(JuliaFit, GivesEveryDecimalOfTheExample) {
  const Picture picture = render(load_model(IFSFIT_SOURCE_DIR "/examples/julia.json"));
  EXPECT_THAT(verdict_text(julia_fit(picture)), HasSubstr("c = −0.7269 + 0.1889i."));
}

TEST(JuliaFit, PlacesALongThinSetWhoseEndsAreCut) {
  // Its width and its constant nearly make up for each other, so the steps have far to go.
  const View view{-1.578, -1.578, 1.578, 1.578, 800, 600};
  EXPECT_THAT(verdict_text(julia_fit(banded(Complex(-1.244, 0.096), 2, view, 180))),
              HasSubstr("c = −1.244 + 0.096i."));
}

TEST(JuliaFit, GivesNoDecimalThatThePixelsCannotTell) {
  EXPECT_THAT(verdict_text(julia_fit(banded(Complex(-0.7543217, 0.1132178), 2, kOffCentre))),
              HasSubstr("c = −0.7543 + 0.1132i."));
}

TEST(JuliaFit, ReadsTheDotsOfTheInverseGame) {
  const Julia found = julia_fit(inverse_game({-1, 0.2}, {-1.8, -1.2, 1.8, 1.2, 600, 400}))
                          .model.julia.value_or(Julia{});
  EXPECT_LT(std::hypot(found.real + 1, found.imaginary - 0.2), 0.002);
  EXPECT_EQ(found.style, JuliaStyle::kOutline);
}

TEST(JuliaFit, TakesNothingElseForOne) {
  Picture disc = blank_picture(300, 300, {255, 255, 255});
  cv::circle(as_matrix(disc), {150, 150}, 100, {0, 0, 0, 255}, cv::FILLED);
  for (const Picture& picture :
       {disc, banded(std::nullopt, 2, {-2.2, -1.2, 1, 1.2, 320, 240}),
        banded(std::nullopt, 3, {-1.6, -1.6, 1.6, 1.6, 300, 300}),
        banded(Complex(-0.8, 0.16), 2, {0.3, -0.4, 0.7, -0.1, 320, 240}),
        render(textbook_model("carpet", 300)), render(textbook_model("sierpinski", 300))})
    EXPECT_THAT(refusal_of([&] { julia_fit(picture); }), HasSubstr("no Julia set"));
}

TEST(JuliaFit, TakesNoIconAndNoFewDotsForOne) {
  const auto dots = [](cv::Size size, std::initializer_list<cv::Rect> places) {
    Picture picture = blank_picture(size.width, size.height, {255, 255, 255});
    for (const cv::Rect place : places) as_matrix(picture)(place) = cv::Scalar(0, 0, 0, 255);
    return picture;
  };
  for (const Picture& picture :
       {dots({32, 5}, {{1, 2, 1, 1}}), dots({128, 128}, {{30, 41, 3, 3}, {95, 84, 3, 3}}),
        dots({300, 200}, {{60, 50, 1, 1}, {239, 149, 1, 1}}), lettering("S", 24, 2),
        lettering("8", 32, 2), lettering("X", 16, 1)})
    EXPECT_THAT(refusal_of([&] { julia_fit(picture); }), HasSubstr("no Julia set"));
}

TEST(JuliaModel, IsDrawnAsTheFormulaSaysAndSavedWhole) {
  Model model = load_model(kBasilica);
  EXPECT_EQ(format_model(model), read_file(kBasilica, 1000));
  const Picture own = banded(Complex(-1, 0), 2, model.view, 40);
  const Picture drawn = render(model);
  for (std::size_t at = 0; at < own.pixels.size(); ++at)
    ASSERT_EQ((own.pixels[at] == Pixel{0, 0, 0}), (drawn.pixels[at] == Pixel{0, 0, 90})) << at;
  // Floats could not tell these pixels apart. The golden ratio is a tip of this set.
  model = zoomed(model, {std::numbers::phi - 1e-9, -1e-9}, {std::numbers::phi + 1e-9, 1e-9},
                 std::array{41, 41});
  const Picture tip = render(model);
  EXPECT_EQ(tip.at(30, 20), (Pixel{120, 160, 255}));
  EXPECT_THAT(tip.pixels, testing::Contains(Pixel{0, 0, 90}));
}

TEST(JuliaModel, IsRefusedByWhatNeedsAffineMaps) {
  const Model model = load_model(kBasilica);
  const ScratchFolder folder;
  for (const std::string name : {"a.ifs", "a.l", "a.csv", "a.svg"})
    EXPECT_THAT(refusal_of([&] { export_model(model, folder / name); }), HasSubstr("Julia set"))
        << name;
  EXPECT_THAT(refusal_of([&] { sample_points(model, 5); }), HasSubstr("no maps"));
  EXPECT_THAT(refusal_of([&] { dimension_of(model); }), HasSubstr("no maps"));
  EXPECT_THAT(refusal_of([&] { fit(render(model), {.init = model}); }), HasSubstr("no maps"));
  EXPECT_THAT(refusal_of([] {
                parse_model(R"({"format_version": 5, "julia": {"c": [0, 1], "power": 9}})");
              }),
              HasSubstr("julia.power"));
}

TEST_F(ProgramTest, AJuliaSetGoesThroughEveryCommand) {
  save_png(banded(Complex(0.3, 0.5), 2, kOffCentre), folder / "set.png");
  const Outcome outcome = run("fit set.png -o out --frames");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("f2(z) = −√(z − c)"));
  EXPECT_EQ(nlohmann::json::parse(text("out/result.json"))["julia"]["c"],
            nlohmann::json({0.3, 0.5}));
  EXPECT_THAT(text("out/report.html"), HasSubstr("c = 0.3 + 0.5i"));
  EXPECT_GT(json_of("compare set.png out/model.json")["iou"], 0.97);
  ASSERT_EQ(
      shell(
          R"("$ifsfit" convert out/model.json a.tex && "$ifsfit" convert out/model.json a.py && python3 a.py script.png &&
                    "$ifsfit" render out/model.json -o own.png && "$ifsfit" convert own.png again.json)")
          .status,
      0);
  EXPECT_THAT(text("a.tex"), HasSubstr("c = 0.3 +0.5i"));
  EXPECT_EQ(text("again.json"), text("out/model.json"));
  EXPECT_EQ(load_picture(folder / "script.png"), load_picture(folder / "own.png"));
}

}  // namespace
}  // namespace ifsfit::test
