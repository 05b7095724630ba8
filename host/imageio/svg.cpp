// SVG through librsvg. It brings some fifty shared libraries, so it is loaded only for an SVG. A
// document that comes from memory has no base address, and librsvg then opens nothing that it
// names.
#include <dlfcn.h>
#include <librsvg/rsvg.h>

#include <cmath>
#include <memory>

#include "ifsfit/text.hpp"
#include "imageio/decoders.hpp"
#include "imageio/svg_text.hpp"

namespace ifsfit {
namespace {

/// The longer side of the raster: more than the search's finest level, whatever size is stated.
constexpr double kSvgSide = 1000;

/// The library stays loaded, since GLib cannot be unloaded.
void* function_named(const char* name) {
  static void* const kLibrary = dlopen("librsvg-2.so.2", RTLD_NOW | RTLD_LOCAL);
  void* function = kLibrary != nullptr ? dlsym(kLibrary, name) : nullptr;
  if (function == nullptr)
    throw InputError("reading SVG needs librsvg 2.52 or later: apt-get install librsvg2-2");
  return function;
}

/// A function of librsvg, GLib or cairo, with the type that its header gives it.
#define LOADED(function) reinterpret_cast<decltype(&(function))>(function_named(#function))

template <class Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

[[noreturn]] void refuse_svg(GError* error) {
  const std::string cause =
      error != nullptr ? printable(trimmed(error->message)) : "no known cause";
  if (error != nullptr) LOADED(g_error_free)(error);
  throw InputError("the SVG is damaged: " + cause);
}

template <class Object>
void release_object(Object* object) {
  LOADED(g_object_unref)(object);
}

Owned<RsvgHandle> open_document(Bytes file) {
  // The XML parser's limits on sizes also guard against entities that multiply, so they are lifted
  // only for a file that declares none.
  const std::string_view text(reinterpret_cast<const char*>(file.data()), file.size());
  const bool is_plain =
      text.find("<!ENTITY") == std::string_view::npos && text.find('\0') == std::string_view::npos;
  const Owned<GInputStream> stream(
      LOADED(g_memory_input_stream_new_from_data)(file.data(), std::ssize(file), nullptr),
      release_object);
  GError* error = nullptr;
  Owned<RsvgHandle> document(
      LOADED(rsvg_handle_new_from_stream_sync)(
          stream.get(), nullptr, is_plain ? RSVG_HANDLE_FLAG_UNLIMITED : RSVG_HANDLE_FLAGS_NONE,
          nullptr, &error),
      release_object);
  if (!document) refuse_svg(error);
  return document;
}

/// Nothing if the document states no view.
std::optional<RsvgRectangle> view_box_of(RsvgHandle* document) {
  RsvgRectangle box{};
  int has_box = 0;
  int ignored = 0;
  RsvgLength length{};
  LOADED(rsvg_handle_get_intrinsic_dimensions)
  (document, &ignored, &length, &ignored, &length, &has_box, &box);
  return has_box != 0 ? std::optional(box) : std::nullopt;
}

/// Nothing if the document states no size.
std::optional<RsvgRectangle> size_of(RsvgHandle* document) {
  RsvgRectangle sized{};
  if (LOADED(rsvg_handle_get_intrinsic_size_in_pixels)(document, &sized.width, &sized.height) == 0)
    return std::nullopt;
  return sized;
}

void fix_strokes(RsvgHandle* document, std::string_view text) {
  const std::optional<RsvgRectangle> view = view_box_of(document);
  const RsvgRectangle page = size_of(document).value_or(RsvgRectangle{0, 0, kSvgSide, kSvgSide});
  const std::string style = style_for_fixed_strokes(
      text, view ? std::min(page.width / view->width, page.height / view->height) : 1);
  GError* error = nullptr;
  if (!style.empty() && LOADED(rsvg_handle_set_stylesheet)(document, bytes_of(style).data(),
                                                           style.size(), &error) == 0)
    refuse_svg(error);
}

/// Around all that is drawn in this viewport.
RsvgRectangle drawn_box(RsvgHandle* document, const RsvgRectangle& viewport) {
  constexpr double kMargin = 0.03;
  RsvgRectangle ink{};
  RsvgRectangle logical{};
  GError* error = nullptr;
  if (LOADED(rsvg_handle_get_geometry_for_layer)(document, nullptr, &viewport, &ink, &logical,
                                                 &error) == 0)
    refuse_svg(error);
  const double margin = kMargin * std::max(ink.width, ink.height);
  return {ink.x - margin, ink.y - margin, ink.width + 2 * margin, ink.height + 2 * margin};
}

}  // namespace

Picture decode_svg(Bytes file) {
  const std::string text =
      with_variables_resolved({reinterpret_cast<const char*>(file.data()), file.size()});
  const Owned<RsvgHandle> document = open_document(bytes_of(text));
  fix_strokes(document.get(), text);
  const std::optional<RsvgRectangle> sized = size_of(document.get());
  const std::optional<RsvgRectangle> stated = sized ? sized : view_box_of(document.get());
  const RsvgRectangle usual{0, 0, kSvgSide, kSvgSide};
  const RsvgRectangle shown = stated ? *stated : drawn_box(document.get(), usual);
  require(shown.width > 0 && shown.height > 0 && std::isfinite(shown.width + shown.height),
          "the picture has no pixels");
  const double scale = kSvgSide / std::max(shown.width, shown.height);
  const RsvgRectangle page{0, 0, std::ceil(shown.width * scale), std::ceil(shown.height * scale)};
  Picture picture = blank_picture(std::lround(page.width), std::lround(page.height));
  std::vector<std::uint32_t> packed(picture.pixels.size());
  const Owned<cairo_surface_t> surface(
      LOADED(cairo_image_surface_create_for_data)(reinterpret_cast<unsigned char*>(packed.data()),
                                                  CAIRO_FORMAT_ARGB32, picture.width,
                                                  picture.height, 4 * picture.width),
      LOADED(cairo_surface_destroy));
  const Owned<cairo_t> pen(LOADED(cairo_create)(surface.get()), LOADED(cairo_destroy));
  if (!stated) {
    LOADED(cairo_scale)(pen.get(), scale, scale);
    LOADED(cairo_translate)(pen.get(), -shown.x, -shown.y);
  }
  GError* error = nullptr;
  if (LOADED(rsvg_handle_render_document)(document.get(), pen.get(), stated ? &page : &usual,
                                          &error) == 0)
    refuse_svg(error);
  LOADED(cairo_surface_flush)(surface.get());
  for (std::size_t at = 0; at < packed.size(); ++at)
    picture.pixels[at] = without_alpha_factor(packed[at] >> 16 & 0xFF, packed[at] >> 8 & 0xFF,
                                              packed[at] & 0xFF, packed[at] >> 24);
  return picture;
}

}  // namespace ifsfit
