#include "cpu/likening.hpp"

#include "model/parallel.hpp"

namespace ifsfit {
namespace {

/// A thread with fewer in a round would wait longer than it works.
constexpr int kLeastStepsPerThread = 400;
/// Each thread has a film, and all are summed, so ever more threads would gain ever less.
constexpr int kMostFilms = 32;

template <class Work>
void share_out(int count, int threads, const Work& work) {
  if (count > 1 && threads > 1) return parallel_tasks(count, work);
  for (int index = 0; index < count; ++index) work(index);
}

}  // namespace

Likenesses liken_on_host(const Routines& routines, const LikenCall& call, int threads) {
  const LikenessBatch& batch = call.batch;
  const detail::LikenessTarget target = call.target->at(call.target->planes.data());
  const auto codes = static_cast<int>(batch.size());
  Likenesses found(batch, *call.target);
  share_out(codes, threads, [&](int code) {
    detail::Likening work{
        target, batch.plan, batch.maps_each,
        std::clamp(std::min(threads / codes, batch.plan.steps / kLeastStepsPerThread), 1,
                   kMostFilms)};
    std::vector<detail::CellWords> memory(work.bytes() / sizeof(detail::CellWords));
    work.maps = &found.maps[code * batch.maps_each];
    work.gradient = &found.gradients[code * batch.maps_each];
    work.errors = &found.errors[code * target.cells()];
    work.memory = reinterpret_cast<char*>(memory.data());
    run_passes(work, [&](detail::Pass pass) {
      share_out(work.films, work.rows_of(pass),
                [&](int film) { routines.liken(work, pass, film); });
      if (pass == detail::Pass::kMove && call.is_late && call.is_late())
        work.plan.rounds = work.round + 1;
    });
  });
  return found;
}

}  // namespace ifsfit
