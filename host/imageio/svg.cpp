// SVG through librsvg. It brings some fifty shared libraries, so it is loaded only for an SVG. A
// document that comes from memory has no base address, and librsvg then opens nothing that it
// names.
#include <dlfcn.h>

#include <cmath>
#include <memory>

#include "ifsfit/text.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

/// The longer side of the raster: more than the search's finest level, whatever size is stated.
constexpr double kSvgSide = 1000;
constexpr int kCairoArgb32 = 0;

// The few parts of librsvg's, GLib's and cairo's stable interfaces that are needed.
struct GlibError {
  std::uint32_t domain;
  int code;
  const char* message;
};

struct SvgRectangle {
  double x, y, width, height;
};

struct SvgLength {
  double length;
  int unit;
};

/// It stays loaded, since GLib cannot be unloaded.
template <class Result, class... Arguments>
Result call(const char* name, Arguments... arguments) {
  static void* const kLibrary = dlopen("librsvg-2.so.2", RTLD_NOW | RTLD_LOCAL);
  void* function = kLibrary != nullptr ? dlsym(kLibrary, name) : nullptr;
  if (function == nullptr)
    throw InputError("reading SVG needs librsvg 2.52 or later: apt-get install librsvg2-2");
  return reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...);
}

using Owned = std::unique_ptr<void, void (*)(void*)>;

[[noreturn]] void refuse_svg(GlibError* error) {
  const std::string cause =
      error != nullptr ? printable(trimmed(error->message)) : "no known cause";
  if (error != nullptr) call<void>("g_error_free", error);
  throw InputError("the SVG is damaged: " + cause);
}

SvgRectangle page_of(void* document) {
  SvgRectangle page{0, 0, 1, 1};
  SvgRectangle box{};
  int has_box = 0;
  int ignored = 0;
  SvgLength length{};
  call<void>("rsvg_handle_get_intrinsic_dimensions", document, &ignored, &length, &ignored, &length,
             &has_box, &box);
  if (has_box != 0) page = box;
  if (call<int>("rsvg_handle_get_intrinsic_size_in_pixels", document, &box.width, &box.height) != 0)
    page = box;
  require(page.width > 0 && page.height > 0 && std::isfinite(page.width + page.height),
          "the picture has no pixels");
  const double scale = kSvgSide / std::max(page.width, page.height);
  return {0, 0, std::ceil(page.width * scale), std::ceil(page.height * scale)};
}

}  // namespace

Picture decode_svg(Bytes file) {
  GlibError* error = nullptr;
  const Owned document(call<void*>("rsvg_handle_new_from_data", file.data(), file.size(), &error),
                       [](void* object) { call<void>("g_object_unref", object); });
  if (!document) refuse_svg(error);
  const SvgRectangle page = page_of(document.get());
  Picture picture = blank_picture(std::lround(page.width), std::lround(page.height));
  std::vector<std::uint32_t> packed(picture.pixels.size());
  const Owned surface(call<void*>("cairo_image_surface_create_for_data", packed.data(),
                                  kCairoArgb32, picture.width, picture.height, 4 * picture.width),
                      [](void* object) { call<void>("cairo_surface_destroy", object); });
  const Owned pen(call<void*>("cairo_create", surface.get()),
                  [](void* object) { call<void>("cairo_destroy", object); });
  if (call<int>("rsvg_handle_render_document", document.get(), pen.get(), &page, &error) == 0)
    refuse_svg(error);
  call<void>("cairo_surface_flush", surface.get());
  for (std::size_t at = 0; at < packed.size(); ++at)
    picture.pixels[at] = without_alpha_factor(packed[at] >> 16 & 0xFF, packed[at] >> 8 & 0xFF,
                                              packed[at] & 0xFF, packed[at] >> 24);
  return picture;
}

}  // namespace ifsfit
