// Gives the descent of likeness_steps.inl its memory, for a team of one.

IFSFIT_SHARED void liken_alone(const LikenessTarget& target, const LikenessBatch& batch,
                               std::size_t code, Likenesses& found) {
  // Each thread keeps its memory from call to call.
  thread_local const auto kTables = std::make_unique<Tables>();
  thread_local const auto kStore = std::make_unique<LikenessStore>();
  thread_local std::vector<CellWords> cells;
  cells.resize(std::size_t{2} * target.cells());
  const std::size_t first = code * batch.maps_each;
  liken({target, batch.plan, batch.maps_each, *kTables, *kStore, cells.data(),
         &cells[target.cells()]},
        &batch.maps[first], &found.maps[first], &found.gradients[first], found.results[code]);
}
