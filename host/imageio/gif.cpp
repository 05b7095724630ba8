// An animation gives its last frame, since animations of fractals show them growing.
#include <gif_lib.h>

#include <array>
#include <memory>

#include "imageio/decoders.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr Pixel kClear{0, 0, 0, 0};
/// Bounds the time that a long animation of large frames can take.
constexpr std::int64_t kMaxAnimationPixels = 20 * kMaxPixels;

class GifReader {
 public:
  explicit GifReader(Bytes file) : rest_(file) {
    int error = 0;
    gif_.reset(DGifOpen(
        &rest_,
        [](GifFileType* gif, GifByteType* out, int count) {
          return static_cast<int>(take_bytes(*static_cast<Bytes*>(gif->UserData), out, count));
        },
        &error));
    if (!gif_) refuse(error);
    screen_ = blank_picture(gif_->SWidth, gif_->SHeight, kClear);
  }

  Picture read() && {
    GifRecordType record = UNDEFINED_RECORD_TYPE;
    // Some programs leave out the final marker.
    while (record != TERMINATE_RECORD_TYPE && !(rest_.empty() && gif_->ImageCount > 0)) {
      check(DGifGetRecordType(gif_.get(), &record));
      if (record == EXTENSION_RECORD_TYPE) read_extension();
      if (record == IMAGE_DESC_RECORD_TYPE) read_frame();
    }
    return std::move(screen_);
  }

 private:
  struct Close {
    void operator()(GifFileType* gif) const { DGifCloseFile(gif, nullptr); }
  };
  static constexpr GraphicsControlBlock kNoControl{DISPOSAL_UNSPECIFIED, false, 0,
                                                   NO_TRANSPARENT_COLOR};

  [[noreturn]] void refuse(int error) const {
    if (rest_.empty()) refuse_truncated();
    const char* cause = GifErrorString(error);
    throw InputError(std::string("the GIF is damaged: ") +
                     (cause != nullptr ? cause : "no known cause"));
  }
  void check(int status) const {
    if (status != GIF_OK) refuse(gif_->Error);
  }

  void read_extension() {
    int kind = 0;
    GifByteType* block = nullptr;
    check(DGifGetExtension(gif_.get(), &kind, &block));
    if (kind == GRAPHICS_EXT_FUNC_CODE && block != nullptr)
      DGifExtensionToGCB(block[0], block + 1, &control_);
    while (block != nullptr) check(DGifGetExtensionNext(gif_.get(), &block));
  }

  void read_frame() {
    for (const auto& [pixel, earlier] : undo_) *pixel = earlier;
    undo_.clear();
    check(DGifGetImageDesc(gif_.get()));
    const GifImageDesc& frame = gif_->Image;
    check_picture_size(frame.Width, frame.Height);
    decoded_ += std::int64_t{frame.Width} * frame.Height;
    if (decoded_ > kMaxAnimationPixels)
      throw InputError("the animation is too long; save its last frame");
    const ColorMapObject* palette = frame.ColorMap != nullptr ? frame.ColorMap : gif_->SColorMap;
    if (palette == nullptr) refuse(D_GIF_ERR_NO_COLOR_MAP);
    using Passes = std::vector<std::array<int, 2>>;
    std::vector<GifPixelType> line(frame.Width);
    for (const auto [first, step] :
         frame.Interlace ? Passes{{0, 8}, {4, 8}, {2, 4}, {1, 2}} : Passes{{0, 1}}) {
      for (int y = first; y < frame.Height; y += step) {
        check(DGifGetLine(gif_.get(), line.data(), frame.Width));
        if (frame.Top + y < screen_.height) paint(line, frame.Left, frame.Top + y, *palette);
      }
    }
    control_ = kNoControl;
  }

  void paint(const std::vector<GifPixelType>& line, int left, int y,
             const ColorMapObject& palette) {
    for (int x = left; x < std::min(screen_.width, left + static_cast<int>(line.size())); ++x) {
      Pixel& pixel = screen_.at(x, y);
      if (control_.DisposalMode == DISPOSE_BACKGROUND) undo_.emplace_back(&pixel, kClear);
      if (control_.DisposalMode == DISPOSE_PREVIOUS) undo_.emplace_back(&pixel, pixel);
      const int index = line[x - left];
      if (index == control_.TransparentColor || index >= palette.ColorCount) continue;
      pixel = {palette.Colors[index].Red, palette.Colors[index].Green, palette.Colors[index].Blue};
    }
  }

  Bytes rest_;
  std::unique_ptr<GifFileType, Close> gif_;
  Picture screen_;
  GraphicsControlBlock control_ = kNoControl;
  std::vector<std::pair<Pixel*, Pixel>> undo_;  ///< Applied if another frame follows.
  std::int64_t decoded_ = 0;
};

}  // namespace

Picture decode_gif(Bytes file) { return GifReader(file).read(); }

}  // namespace ifsfit
