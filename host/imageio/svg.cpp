// SVG through librsvg. It brings some fifty shared libraries, so it is loaded only for an SVG. A
// document that comes from memory has no base address, and librsvg then opens nothing that it
// names.
#include <dlfcn.h>

#include <cmath>
#include <map>
#include <memory>

#include "ifsfit/text.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

/// The longer side of the raster: more than the search's finest level, whatever size is stated.
constexpr double kSvgSide = 1000;
constexpr int kCairoArgb32 = 0;
constexpr int kUnlimitedSizes = 1;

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

void release_object(void* object) { call<void>("g_object_unref", object); }

Owned open_document(Bytes file) {
  // The XML parser's limits on sizes also guard against entities that multiply, so they are lifted
  // only for a file that declares none.
  const std::string_view text(reinterpret_cast<const char*>(file.data()), file.size());
  const bool is_plain =
      text.find("<!ENTITY") == std::string_view::npos && text.find('\0') == std::string_view::npos;
  const Owned stream(
      call<void*>("g_memory_input_stream_new_from_data", file.data(), std::ssize(file), nullptr),
      release_object);
  GlibError* error = nullptr;
  Owned document(call<void*>("rsvg_handle_new_from_stream_sync", stream.get(), nullptr,
                             is_plain ? kUnlimitedSizes : 0, nullptr, &error),
                 release_object);
  if (!document) refuse_svg(error);
  return document;
}

/// Nothing if the document states neither a size nor a view.
std::optional<SvgRectangle> page_of(void* document) {
  SvgRectangle box{};
  int has_box = 0;
  int ignored = 0;
  SvgLength length{};
  call<void>("rsvg_handle_get_intrinsic_dimensions", document, &ignored, &length, &ignored, &length,
             &has_box, &box);
  SvgRectangle sized{};
  if (call<int>("rsvg_handle_get_intrinsic_size_in_pixels", document, &sized.width,
                &sized.height) != 0)
    return sized;
  return has_box != 0 ? std::optional(box) : std::nullopt;
}

/// Around all that is drawn in this viewport.
SvgRectangle drawn_box(void* document, const SvgRectangle& viewport) {
  constexpr double kMargin = 0.03;
  SvgRectangle ink{};
  SvgRectangle logical{};
  GlibError* error = nullptr;
  if (call<int>("rsvg_handle_get_geometry_for_layer", document, nullptr, &viewport, &ink, &logical,
                &error) == 0)
    refuse_svg(error);
  const double margin = kMargin * std::max(ink.width, ink.height);
  return {ink.x - margin, ink.y - margin, ink.width + 2 * margin, ink.height + 2 * margin};
}

/// librsvg knows no CSS variables, and draws nothing in a colour that is one. Each gets the first
/// value that the file gives it, or else its fallback.
std::string with_variables_resolved(std::string_view text) {
  constexpr std::size_t kLongestValue = 200;
  std::map<std::string_view, std::string_view> values;
  for (std::size_t at = 0; (at = text.find("--", at)) != std::string_view::npos; at += 2) {
    const std::string_view rest = text.substr(at, kLongestValue);
    const std::size_t colon = rest.find_first_of(":,)>;");
    if (colon != std::string_view::npos && rest[colon] == ':')
      values.emplace(
          trimmed(rest.substr(0, colon)),
          trimmed(rest.substr(colon + 1, rest.find_first_of(";}\"<", colon) - colon - 1)));
  }
  std::string resolved;
  for (std::size_t at = 0; (at = text.find("var(")) != std::string_view::npos;) {
    resolved += text.substr(0, at);
    text.remove_prefix(at + 4);
    std::size_t end = 0;
    for (int open = 1; end < std::min(text.size(), kLongestValue); ++end) {
      open += text[end] == '(' ? 1 : 0;
      if (text[end] == ')' && --open == 0) break;
    }
    const std::size_t comma = std::min(text.substr(0, end).find(','), end);
    const auto known = values.find(trimmed(text.substr(0, comma)));
    resolved +=
        known != values.end()
            ? known->second
            : (comma < end ? trimmed(text.substr(comma + 1, end - comma - 1)) : "currentColor");
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return resolved.append(text);
}

}  // namespace

Picture decode_svg(Bytes file) {
  std::string text(reinterpret_cast<const char*>(file.data()), file.size());
  // A variable's value may be another.
  for (int round = 0; round < 2 && text.find("var(") != std::string::npos; ++round)
    text = with_variables_resolved(text);
  const Owned document = open_document(bytes_of(text));
  const std::optional<SvgRectangle> stated = page_of(document.get());
  const SvgRectangle usual{0, 0, kSvgSide, kSvgSide};
  const SvgRectangle shown = stated ? *stated : drawn_box(document.get(), usual);
  require(shown.width > 0 && shown.height > 0 && std::isfinite(shown.width + shown.height),
          "the picture has no pixels");
  const double scale = kSvgSide / std::max(shown.width, shown.height);
  const SvgRectangle page{0, 0, std::ceil(shown.width * scale), std::ceil(shown.height * scale)};
  Picture picture = blank_picture(std::lround(page.width), std::lround(page.height));
  std::vector<std::uint32_t> packed(picture.pixels.size());
  const Owned surface(call<void*>("cairo_image_surface_create_for_data", packed.data(),
                                  kCairoArgb32, picture.width, picture.height, 4 * picture.width),
                      [](void* object) { call<void>("cairo_surface_destroy", object); });
  const Owned pen(call<void*>("cairo_create", surface.get()),
                  [](void* object) { call<void>("cairo_destroy", object); });
  if (!stated) {
    call<void>("cairo_scale", pen.get(), scale, scale);
    call<void>("cairo_translate", pen.get(), -shown.x, -shown.y);
  }
  GlibError* error = nullptr;
  if (call<int>("rsvg_handle_render_document", document.get(), pen.get(), stated ? &page : &usual,
                &error) == 0)
    refuse_svg(error);
  call<void>("cairo_surface_flush", surface.get());
  for (std::size_t at = 0; at < packed.size(); ++at)
    picture.pixels[at] = without_alpha_factor(packed[at] >> 16 & 0xFF, packed[at] >> 8 & 0xFF,
                                              packed[at] & 0xFF, packed[at] >> 24);
  return picture;
}

}  // namespace ifsfit
