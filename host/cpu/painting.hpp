// Painting on one thread of the host.
#pragma once

#include "backend/ink_field.hpp"

namespace ifsfit {

/// Fills two words for each pixel, which must be blank.
void paint_on_host(const PaintScene& scene, std::uint32_t* words, const Watch& watch = nullptr);

std::vector<std::uint32_t> packed_painting(const PaintScene& scene, detail::PaintForm form,
                                           const Watch& watch);

/// `coverage` has a byte for each cell.
InkField blurred_ink(std::span<const std::uint8_t> coverage, int width, const detail::Blur& blur);

/// Fills a sample for each of the painting's cells, and returns its square error.
std::uint64_t compare_on_host(const InkField& ink, const SampledPainting& painting,
                              detail::CoverageSample* samples);

}  // namespace ifsfit
