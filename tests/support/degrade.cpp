#include "support/degrade.hpp"

#include <cstdio>  // jpeglib.h needs FILE.

#include <jpeglib.h>

#include <memory>
#include <opencv2/imgproc.hpp>

#include "ifsfit/render.hpp"
#include "imageio/decoders.hpp"
#include "support/codes.hpp"

namespace ifsfit::test {
namespace {

constexpr Pixel kWhite{255, 255, 255};
const cv::Scalar kBlack(0, 0, 0, 255);

cv::Mat4b matrix_of(Picture& picture) {
  return {picture.height, picture.width, reinterpret_cast<cv::Vec4b*>(picture.pixels.data())};
}

/// The model drawn into a box on a page.
Scene placed(Model model, cv::Size page, cv::Rect box, std::int64_t points = 0) {
  const Affine to_plane = inverse(plane_to_pixels(
      {model.view.x0, model.view.y0, model.view.x1, model.view.y1, box.width, box.height}));
  const Point low =
      to_plane * Point{static_cast<double>(-box.x), static_cast<double>(page.height - box.y)};
  const Point high =
      to_plane * Point{static_cast<double>(page.width - box.x), static_cast<double>(-box.y)};
  model.view = {low.x, low.y, high.x, high.y, page.width, page.height};
  return {render(model, {points}), model};
}

Scene plain(const Model& model) { return {render(model), model}; }

Scene on_page(const Model& model) { return placed(model, {520, 420}, {75, 60, 340, 300}); }

const cv::Rect kAxes(66, 52, 358, 316);

void write(Scene& scene, const std::string& text, cv::Point at, double scale = 0.45) {
  cv::putText(matrix_of(scene.picture), text, at, cv::FONT_HERSHEY_SIMPLEX, scale, kBlack, 1,
              cv::LINE_AA);
}

void add_ticks(Scene& scene, int length) {
  for (int tick = 0; tick < 5; ++tick) {
    const cv::Point below(kAxes.x + 30 + 70 * tick, kAxes.br().y - 1);
    const cv::Point beside(kAxes.x, kAxes.y + 25 + 65 * tick);
    cv::line(matrix_of(scene.picture), below, below + cv::Point(0, length), kBlack);
    cv::line(matrix_of(scene.picture), beside, beside - cv::Point(length, 0), kBlack);
    write(scene, "0." + std::to_string(2 * tick), below + cv::Point(-10, 20));
    write(scene, std::to_string(8 - 2 * tick), beside + cv::Point(-22, 4));
  }
}

Scene with_axes(const Model& model, int tick_length) {
  Scene scene = on_page(model);
  cv::rectangle(matrix_of(scene.picture), kAxes, kBlack);
  add_ticks(scene, tick_length);
  write(scene, "An attractor, 100000 points", {120, 35}, 0.6);
  return scene;
}

Scene recolored(const Model& model, const std::function<Pixel(int, int, bool)>& color_at) {
  Scene scene = plain(in_black(model));
  for (int y = 0; y < scene.picture.height; ++y) {
    for (int x = 0; x < scene.picture.width; ++x)
      scene.picture.at(x, y) = color_at(x, y, scene.picture.at(x, y) != kWhite);
  }
  return scene;
}

Scene on_panel(Model model) {
  model.background = {15, 15, 70};
  for (Map& map : model.maps) map.color = {255, 255, 255};
  Scene scene = on_page(model);
  cv::Mat1b outside(scene.picture.height, scene.picture.width, 255);
  outside(kAxes) = 0;
  matrix_of(scene.picture).setTo(cv::Scalar::all(255), outside);
  add_ticks(scene, 4);
  return scene;
}

/// A pale panel with a white grid and no frame.
Scene on_pale_panel(const Model& model) {
  Scene scene = on_page(model);
  for (int y = kAxes.y; y < kAxes.br().y; ++y) {
    for (int x = kAxes.x; x < kAxes.br().x; ++x) {
      Pixel& pixel = scene.picture.at(x, y);
      if (pixel == kWhite && x % 70 != 20 && y % 65 != 12) pixel = {234, 234, 242};
    }
  }
  add_ticks(scene, 4);
  return scene;
}

Scene in_window(const Model& model) {
  Scene scene = on_page(model);
  cv::Mat4b page = matrix_of(scene.picture);
  cv::rectangle(page, {0, 0, page.cols, 28}, {150, 170, 210, 255}, cv::FILLED);
  cv::rectangle(page, {0, 0, page.cols, page.rows}, {90, 90, 90, 255}, 3);
  write(scene, "Figure 1", {12, 19});
  return scene;
}

Scene with_color_bar(const Model& model) {
  Scene scene = on_page(model);
  for (int y = 60; y < 360; ++y)
    cv::line(matrix_of(scene.picture), {450, y}, {465, y},
             cv::Scalar((y - 60) * 0.8, 60, 200, 255));
  for (int tick = 0; tick < 4; ++tick)
    write(scene, std::to_string(30 - 10 * tick), {472, 70 + 95 * tick});
  return scene;
}

Scene antialiased(const Model& model) {
  Model large = model;
  large.view.width *= 3;
  large.view.height *= 3;
  Picture sharp = render(large);
  Scene scene{blank_picture(model.view.width, model.view.height), model};
  cv::resize(matrix_of(sharp), matrix_of(scene.picture), {model.view.width, model.view.height}, 0,
             0, cv::INTER_AREA);
  return scene;
}

std::uint8_t shade(double share) { return static_cast<std::uint8_t>(200 * share); }

}  // namespace

const std::vector<Degradation>& degradations() {
  static const std::vector<Degradation> kAll{
      {"dark",
       [](const Model& model) {
         return recolored(model, [](int, int, bool ink) {
           return ink ? Pixel{250, 140, 20} : Pixel{10, 20, 110};
         });
       }},
      {"faint",
       [](const Model& model) {
         return recolored(model, [](int, int, bool ink) {
           return ink ? Pixel{232, 232, 240} : kWhite;
         });
       }},
      {"transparent",
       [](const Model& model) {
         return recolored(model, [](int x, int, bool ink) {
           return ink ? kWhite : Pixel{shade(x % 2), 0, 0, 0};
         });
       }},
      {"gradient",
       [](const Model& model) {
         return recolored(model, [&](int x, int y, bool ink) {
           return ink ? Pixel{shade(1.0 * x / model.view.width), shade(1.0 * y / model.view.height),
                              90}
                      : kWhite;
         });
       }},
      {"texture",
       [](const Model& model) {
         Random random(1);
         return recolored(model, [&](int, int, bool ink) {
           return ink ? Pixel{shade(random.between(0, 1)), shade(random.between(0, 1)), 30}
                      : kWhite;
         });
       }},
      {"specks",
       [](const Model& model) {
         Random random(1);
         return recolored(model, [&](int, int, bool ink) {
           return ink || random.chance(3e-4) ? Pixel{} : kWhite;
         });
       }},
      {"small",
       [](const Model& model) {
         return placed(model, {640, 480}, {430, 20, 170, 170});
       }},
      {"stretched",
       [](const Model& model) {
         return placed(model, {560, 200}, {0, 0, 560, 200});
       }},
      {"tight",
       [](Model model) {
         const Box box = attractor_box(model.maps);
         model.view = {box.low.x,  box.low.y,        box.high.x,
                       box.high.y, model.view.width, model.view.height};
         return plain(in_black(model));
       }},
      {"sparse",
       [](const Model& model) {
         return placed(in_black(model), {420, 420}, {0, 0, 420, 420}, 15'000);
       }},
      {"fat",
       [](const Model& model) {
         Scene scene = placed(in_black(model), {520, 520}, {0, 0, 520, 520}, 50'000);
         cv::erode(matrix_of(scene.picture), matrix_of(scene.picture), cv::Mat());
         return scene;
       }},
      {"antialiased", antialiased},
      {"jpeg",
       [](const Model& model) {
         return Scene{decode_picture(bytes_of(jpeg_file(render(in_black(model)), 50))), model};
       }},
      {"axes", [](const Model& model) { return with_axes(model, 5); }},
      {"grid",
       [](const Model& model) {
         Scene scene = with_axes(model, -5);
         for (int line = 1; line < 5; ++line) {
           cv::line(matrix_of(scene.picture), {kAxes.x + 71 * line, kAxes.y},
                    {kAxes.x + 71 * line, kAxes.br().y - 1}, {170, 170, 170, 255});
           cv::line(matrix_of(scene.picture), {kAxes.x, kAxes.y + 63 * line},
                    {kAxes.br().x - 1, kAxes.y + 63 * line}, {170, 170, 170, 255});
         }
         return scene;
       }},
      {"open_axes",
       [](const Model& model) {
         Scene scene = on_page(model);
         cv::polylines(matrix_of(scene.picture),
                       std::vector<cv::Point>{
                           kAxes.tl(), {kAxes.x, kAxes.br().y - 1}, kAxes.br() - cv::Point(1, 1)},
                       false, kBlack);
         add_ticks(scene, 5);
         return scene;
       }},
      {"caption",
       [](const Model& model) {
         Scene scene = on_page(model);
         write(scene, "Iterations: 50000 (seed 7)", {130, 400}, 0.6);
         return scene;
       }},
      {"color_bar", with_color_bar},
      {"panel", on_panel},
      {"pale_panel", on_pale_panel},
      {"window", in_window}};
  return kAll;
}

Scene degraded(const std::string& name, const Model& model) {
  return std::ranges::find(degradations(), name, &Degradation::name)->apply(model);
}

std::string jpeg_file(const Picture& picture, int quality, int orientation, bool cmyk) {
  jpeg_error_mgr errors{};
  jpeg_compress_struct state{};
  state.err = jpeg_std_error(&errors);
  jpeg_create_compress(&state);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&state, &bytes, &size);
  state.image_width = picture.width;
  state.image_height = picture.height;
  state.input_components = 4;
  state.in_color_space =
      cmyk ? JCS_CMYK : JCS_EXT_RGBA;  // Inverted inks with no black are RGB and 255.
  jpeg_set_defaults(&state);
  jpeg_set_quality(&state, quality, TRUE);
  jpeg_start_compress(&state, TRUE);
  const std::array<JOCTET, 28> exif{
      'E', 'x', 'i', 'f', 0,    0, 'M', 'M', 0, 42, 0, 0, 0,
      8,   0,   1,   1,   0x12, 0, 3,   0,   0, 0,  1, 0, static_cast<JOCTET>(orientation),
      0,   0};
  jpeg_write_marker(&state, JPEG_APP0 + 1, exif.data(), exif.size());
  for (int y = 0; y < picture.height; ++y) {
    auto* row = const_cast<JSAMPLE*>(&picture.at(0, y).r);
    jpeg_write_scanlines(&state, &row, 1);
  }
  jpeg_finish_compress(&state);
  jpeg_destroy_compress(&state);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(bytes, std::free);
  return {reinterpret_cast<char*>(bytes), size};
}

void paste(Picture& page, const Picture& part, int left, int top) {
  for (int y = 0; y < part.height; ++y)
    std::copy_n(&part.at(0, y), part.width, &page.at(left, top + y));
}

Picture lettering(const std::string& text, int size, int thickness) {
  Picture picture = blank_picture(size * std::ssize(text), size, kWhite);
  cv::putText(matrix_of(picture), text, {size / 8, size * 3 / 4}, cv::FONT_HERSHEY_SIMPLEX,
              size / 36.0, kBlack, thickness, cv::LINE_AA);
  return picture;
}

}  // namespace ifsfit::test
