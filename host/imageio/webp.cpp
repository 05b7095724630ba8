// The animation decoder also reads still pictures. As for GIF, the last frame is taken.
#include <webp/decode.h>
#include <webp/demux.h>

#include <cstring>
#include <memory>

#include "imageio/decoders.hpp"

namespace ifsfit {

Picture decode_webp(Bytes file) {
  const auto refuse = [] { throw InputError("the WebP is damaged"); };
  int width = 0;
  int height = 0;
  const bool has_size = WebPGetInfo(file.data(), file.size(), &width, &height) != 0;
  if (has_size) check_picture_size(width, height);
  if (number_at(file, 4, 4) > file.size() - 8) refuse_truncated();
  if (!has_size) refuse();

  const WebPData data{file.data(), file.size()};
  const std::unique_ptr<WebPAnimDecoder, void (*)(WebPAnimDecoder*)> decoder(
      WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  WebPAnimInfo info{};
  if (!decoder || WebPAnimDecoderGetInfo(decoder.get(), &info) == 0) refuse();
  std::uint8_t* frame = nullptr;
  do {
    int time = 0;
    if (WebPAnimDecoderGetNext(decoder.get(), &frame, &time) == 0) refuse();
  } while (WebPAnimDecoderHasMoreFrames(decoder.get()) != 0);
  Picture picture = blank_picture(info.canvas_width, info.canvas_height);
  std::memcpy(&picture.pixels[0].r, frame, picture.pixels.size() * sizeof(Pixel));
  const auto chunk_named = [&](const char* name) {
    WebPChunkIterator found{};
    WebPDemuxGetChunk(WebPAnimDecoderGetDemuxer(decoder.get()), name, 1, &found);
    const Bytes bytes(found.chunk.bytes, found.chunk.size);
    WebPDemuxReleaseChunkIterator(&found);
    return bytes;
  };
  if (const Bytes profile = chunk_named("ICCP"); !profile.empty())
    convert_to_srgb(picture, profile);
  return upright(std::move(picture), exif_orientation(chunk_named("EXIF")));
}

}  // namespace ifsfit
