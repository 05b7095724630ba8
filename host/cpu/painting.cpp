#include "cpu/cloning.hpp"
#include "cpu/rendering.hpp"

namespace ifsfit {
namespace {

IFSFIT_CLONED_FOR("fma")
void paint_limbs(const detail::PaintView& view, std::size_t first, std::size_t end,
                 std::uint32_t* words) {
  for (auto limb = static_cast<std::uint32_t>(first); limb < end; ++limb)
    detail::paint_limb(view, limb, {0, 1}, [words](int at, std::uint32_t word) {
      words[at] = std::max(words[at], word);
    });
}

}  // namespace

std::vector<std::uint32_t> paint_on_host(const PaintScene& scene, const Watch& watch) {
  std::vector<std::uint32_t> words(scene.words());
  const std::size_t limbs = scene.limbs.size();
  for (std::size_t first = 0; first < limbs; first += PaintScene::kLimbsPerTurn) {
    if (watch) watch(static_cast<double>(first) / static_cast<double>(limbs));
    paint_limbs(scene.view(), first, std::min(first + PaintScene::kLimbsPerTurn, limbs),
                words.data());
  }
  return words;
}

}  // namespace ifsfit
