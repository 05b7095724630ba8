#include <lcms2.h>

#include <algorithm>
#include <memory>

#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

using Profile = std::unique_ptr<void, decltype(&cmsCloseProfile)>;
using Transform = std::unique_ptr<void, decltype(&cmsDeleteTransform)>;

/// Null if the profile is damaged, or is not of red, green and blue.
Transform to_srgb(Bytes bytes, cmsUInt32Number layout) {
  const Profile own(cmsOpenProfileFromMem(bytes.data(), bytes.size()), cmsCloseProfile);
  const Profile srgb(cmsCreate_sRGBProfile(), cmsCloseProfile);
  return {own && srgb ? cmsCreateTransform(own.get(), layout, srgb.get(), layout,
                                           INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_COPY_ALPHA)
                      : nullptr,
          cmsDeleteTransform};
}

/// sRGB has many profiles, which differ by rounding. Pixels under those must stay as they are.
bool changes_colors(const Transform& transform) {
  constexpr std::array<Pixel, 5> kProbes{
      {{200, 40, 40}, {40, 200, 40}, {40, 40, 200}, {128, 128, 128}, {30, 30, 30}}};
  std::array<Pixel, kProbes.size()> moved;
  cmsDoTransform(transform.get(), kProbes.data(), moved.data(), kProbes.size());
  return !std::ranges::equal(kProbes, moved, [](Pixel one, Pixel other) {
    return std::max({std::abs(one.r - other.r), std::abs(one.g - other.g),
                     std::abs(one.b - other.b)}) <= 1;
  });
}

}  // namespace

void convert_to_srgb(Picture& picture, Bytes profile) {
  const Transform plain = to_srgb(profile, TYPE_RGBA_8);
  if (!plain || !changes_colors(plain)) return;
  cmsDoTransform(plain.get(), picture.pixels.data(), picture.pixels.data(), picture.pixels.size());
  if (picture.deep.empty()) return;
  const Transform deep = to_srgb(profile, TYPE_RGBA_16);
  if (!deep) throw std::bad_alloc();
  cmsDoTransform(deep.get(), picture.deep.data(), picture.deep.data(), picture.deep.size());
  settle_depth(picture);
}

}  // namespace ifsfit
