#include "devices/agreement.hpp"

#include "devices/workloads.hpp"

namespace ifsfit {

std::optional<std::string> first_disagreement(Backend& tested, Backend& trusted) {
  Random random(1);
  const Grid grid = make_grid(150, 101);
  const CanvasPtr canvas = canvas_showing(random_unit_code(4, random), grid, trusted);
  CodeBatch codes;
  for (const int maps : {2, 4, 7, 12, 40})
    codes.add(random_unit_code(maps, random), unit_square_to_cells(grid));
  const Walk walk = make_walk(random.bits(), 60'000);

  const Scores found = tested.score(canvas, codes, walk, ColorHits::kCount);
  const Scores expected = trusted.score(canvas, codes, walk, ColorHits::kCount);
  if (!same_bits(found.counts, expected.counts) || found.hits != expected.hits) return "scoring";
  if (tested.trace(grid, codes, walk) != trusted.trace(grid, codes, walk)) return "tracing";

  const std::vector<Color> palettes = random_colors(500, random);
  const std::vector<Color> wanted = random_colors(5, random);
  if (tested.color_errors(palettes, wanted) != trusted.color_errors(palettes, wanted))
    return "colour error";

  const RegistrationBatch starts = random_registrations(*canvas, 5, random);
  if (!same_bits(tested.register_maps(canvas, starts), trusted.register_maps(canvas, starts)))
    return "registration";

  std::vector<detail::FieldMap> copies;
  for (const Map& map : random_unit_code(3, random)) {
    copies.push_back(field_map(unit_square_to_cells(grid) * map.transform *
                               scaling(1 / detail::kFieldUnits, 1 / detail::kFieldUnits)));
  }
  const auto points = std::span(starts.sources).subspan(3);  // Not a whole number of vectors.
  if (!same_bits(tested.score_copies(canvas, copies, points),
                 trusted.score_copies(canvas, copies, points)))
    return "scoring copies";

  const MatchBatch blocks = random_matches(16, 43, 9, random);
  if (!same_bits(tested.match(blocks), trusted.match(blocks))) return "domain matching";
  return std::nullopt;
}

}  // namespace ifsfit
