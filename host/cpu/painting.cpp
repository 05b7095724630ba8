#include "cpu/painting.hpp"

#include "cpu/cloning.hpp"

namespace ifsfit {
namespace {

IFSFIT_CLONED_FOR("fma")
void paint_limbs(detail::PaintView view, std::size_t first, std::size_t end, std::uint32_t* words) {
  for (auto limb = static_cast<std::uint32_t>(first); limb < end; ++limb)
    detail::paint_limb(view, limb, {0, 1}, [words](int at, std::uint32_t word) {
      words[at] = std::max(words[at], word);
    });
}

IFSFIT_CLONED_FOR("fma")
void paint_coverage(detail::PaintView view, std::size_t limbs, std::uint8_t* cells) {
  for (std::size_t limb = 0; limb < limbs; ++limb)
    detail::cover_limb(view, view.limbs[limb], {0, 1}, [cells](int at, std::uint32_t coverage) {
      cells[at] = std::max(cells[at], static_cast<std::uint8_t>(coverage));
    });
}

/// detail::blurred_sum across and then down, a row at a time so that it runs in vectors.
IFSFIT_CLONED_FOR("avx2")
void blur_coverage(const std::uint8_t* sharp, int width, int height, const detail::Blur& blur,
                   std::uint16_t* blurred) {
  const std::ptrdiff_t reach = blur.reach;
  std::vector<std::uint16_t> padded(width + 2 * reach);
  thread_local std::vector<std::uint16_t> rows;
  rows.assign((height + 2 * reach) * width, 0);
  for (std::ptrdiff_t y = 0; y < height; ++y) {
    std::uint16_t* line = &padded[reach];
    std::uint16_t* sums = &rows[(y + reach) * width];
    std::copy_n(sharp + y * width, width, line);
    for (int x = 0; x < width; ++x) sums[x] = line[x] * blur.weights[0];
    for (int apart = 1; apart <= reach; ++apart) {
      const auto weight = static_cast<std::uint16_t>(blur.weights[apart]);
      for (int x = 0; x < width; ++x) sums[x] += (line[x - apart] + line[x + apart]) * weight;
    }
  }
  std::vector<std::uint32_t> sums(width);
  for (std::ptrdiff_t y = 0; y < height; ++y) {
    const std::uint16_t* row = &rows[(y + reach) * width];
    const std::uint32_t middle = blur.weights[0];
    for (int x = 0; x < width; ++x) sums[x] = row[x] * middle;
    for (std::ptrdiff_t apart = 1; apart <= reach; ++apart) {
      const std::uint32_t weight = blur.weights[apart];
      for (int x = 0; x < width; ++x)
        sums[x] += (row[x - apart * width] + row[x + apart * width]) * weight;
    }
    for (int x = 0; x < width; ++x) blurred[y * width + x] = sums[x] >> detail::kBlurredShift;
  }
}

IFSFIT_CLONED_FOR("avx2")
std::uint64_t square_error(std::span<const std::uint16_t> ink, const std::uint16_t* drawn) {
  std::uint64_t sum = 0;
  for (std::size_t at = 0; at < ink.size(); ++at) {
    const int difference = drawn[at] - ink[at];
    sum += static_cast<std::uint32_t>(difference * difference);
  }
  return sum;
}

}  // namespace

void paint_on_host(const PaintScene& scene, std::uint32_t* words, const Watch& watch) {
  const std::size_t limbs = scene.limbs.size();
  for (std::size_t first = 0; first < limbs; first += PaintScene::kLimbsPerTurn) {
    if (watch) watch(static_cast<double>(first) / static_cast<double>(limbs));
    paint_limbs(scene.view(), first, std::min(first + PaintScene::kLimbsPerTurn, limbs), words);
  }
}

std::vector<std::uint32_t> packed_painting(const PaintScene& scene, detail::PaintForm form,
                                           const Watch& watch) {
  std::vector<std::uint32_t> words(scene.words());
  paint_on_host(scene, words.data(), watch);
  std::vector<std::uint32_t> packed(detail::packed_words(form, scene.pixels()));
  for (int index = 0; index < std::ssize(packed); ++index)
    packed[index] = detail::packed_word(form, words.data(), scene.pixels(), index);
  return packed;
}

InkField blurred_ink(std::span<const std::uint8_t> coverage, int width, const detail::Blur& blur) {
  InkField field{width, static_cast<int>(coverage.size()) / width, blur,
                 std::vector<std::uint16_t>(coverage.size())};
  blur_coverage(coverage.data(), width, field.height, blur, field.coverage.data());
  return field;
}

std::uint64_t compare_on_host(const InkField& ink, const SampledPainting& painting,
                              detail::CoverageSample* samples) {
  // Each thread keeps its memory from call to call.
  thread_local std::vector<std::uint8_t> sharp;
  thread_local std::vector<std::uint16_t> blurred;
  sharp.assign(ink.coverage.size(), 0);
  blurred.resize(ink.coverage.size());
  paint_coverage(painting.scene.view(), painting.scene.limbs.size(), sharp.data());
  blur_coverage(sharp.data(), ink.width, ink.height, ink.blur, blurred.data());
  for (const std::int32_t cell : painting.cells)
    *samples++ = detail::coverage_sample(&blurred[cell], ink.width);
  return square_error(ink.coverage, blurred.data());
}

}  // namespace ifsfit
