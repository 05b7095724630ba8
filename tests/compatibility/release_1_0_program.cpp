// A program as release 1.0 let one be written, using all of its API. It must build and pass
// unchanged for ever, so never edit it to follow a change.
#include <ifsfit/compute.hpp>
#include <ifsfit/error.hpp>
#include <ifsfit/fit.hpp>
#include <ifsfit/fit_options.hpp>
#include <ifsfit/measures.hpp>
#include <ifsfit/model.hpp>
#include <ifsfit/picture.hpp>
#include <ifsfit/render.hpp>
#include <iostream>
#include <type_traits>

namespace {

using namespace ifsfit;

static_assert(std::is_base_of_v<std::runtime_error, Error> &&
              std::is_base_of_v<Error, InputError> && std::is_base_of_v<Error, DeviceError>);
static_assert(BackendKind::kAuto != BackendKind::kCuda &&
              BackendKind::kCpu != BackendKind::kReference);
static_assert(Preset::kPaper != Preset::kBat && Preset::kCuckoo != Preset::kDefault);
static_assert(Ending::kTimeLimit != Ending::kStopped && Ending::kDeviceFailed != Ending::kFinished);

// Taking a function's address breaks if it gains an overload or a defaulted argument.
constexpr auto kFit = &fit;
constexpr auto kRender = &render;
constexpr auto kLoadModel = &load_model;
constexpr auto kSaveModel = &save_model;
constexpr auto kLoadPicture = &load_picture;
constexpr auto kSavePng = &save_png;

void expect(bool holds, const char* what) {
  if (!holds) throw Error(what);
}

Model gasket() {
  const auto corner = [](double x, double y) {
    return Map{.transform = Affine{.a = 0.5, .b = 0, .c = 0, .d = 0.5, .e = x, .f = y},
               .probability = 1,
               .color = Color{.r = 9, .g = 9, .b = 9}};
  };
  return {.view = View{.x0 = -0.1, .y0 = -0.1, .x1 = 1.1, .y1 = 1.1, .width = 160, .height = 160},
          .background = {255, 255, 255},
          .maps = {corner(0, 0), corner(0.5, 0), corner(0.25, 0.5)}};
}

void use_files(const Model& model, const Picture& picture) {
  kSaveModel(model, "released.json");
  expect(load_model("released.json") == model, "a model changed in its file");
  save_model(model, "released.ifs");
  expect(kLoadModel("released.ifs", "released").maps.size() == 3, "an entry was lost");
  kSavePng(picture, "released.png");
  expect(kLoadPicture("released.png") == picture, "a picture changed in its file");
}

void use_fit(const Model& model, const Picture& picture) {
  const std::atomic<bool> stop = false;
  Progress last{.stage = "", .iteration = 0, .seconds = 0, .best = {}, .iou = 0, .improved = false};
  const FitOptions options{
      .preset = Preset::kDefault,
      .seed = 7,
      .time_limit = 1e6,
      .maps = MapRange{.least = 2, .most = 5},
      .init = model,
      .ink = InkOptions{.crop = Rectangle{.x = 0, .y = 0, .width = 160, .height = 160},
                        .background = model.background,
                        .threshold = 40,
                        .mask = std::nullopt},
      .compute = ComputeOptions{.backend = BackendKind::kCpu, .device = 0, .threads = 1},
      .parameters = {{"population", "8"}, {"swarm", "on"}},
      .on_progress = [&](const Progress& progress) { last = progress; },
      .stop = &stop};
  const FitResult found = kFit(picture, options);
  const Measures& m = found.measures;
  const FitResult copy{.model = found.model,
                       .measures = Measures{.active = m.active,
                                            .intersection = m.intersection,
                                            .union_size = m.union_size,
                                            .mismatches = m.mismatches,
                                            .iou = m.iou,
                                            .hamming = m.hamming,
                                            .f_score = m.f_score,
                                            .hausdorff = m.hausdorff,
                                            .color_error = m.color_error},
                       .exact = found.exact,
                       .ending = found.ending,
                       .failure = found.failure,
                       .backend = found.backend,
                       .seconds = found.seconds};
  expect(copy.exact && copy.model.maps.size() == 3 && copy.backend == "cpu", "the fit failed");
  expect(last.iou > 0.8, "no progress was reported");
  expect(fit(picture).exact, "the default fit failed");
}

}  // namespace

int main() {
  try {
    Picture dot{.width = 1, .height = 1, .pixels = {Pixel{.r = 1, .g = 2, .b = 3, .a = 4}}};
    dot.at(0, 0).a = 255;
    expect(dot == Picture{1, 1, {{1, 2, 3}}}, "pictures compare wrongly");
    const Model model = gasket();
    const Picture picture = render(model);
    expect(kRender(model, 100) != picture, "the number of points is ignored");
    use_files(model, picture);
    use_fit(model, picture);
  } catch (const Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
