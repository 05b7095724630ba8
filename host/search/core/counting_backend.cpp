#include "search/core/counting_backend.hpp"

#include <tbb/task_arena.h>

#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

/// One for each candidate, and for each step that draws it anew.
template <class Call>
std::size_t evaluations_in(const Call& call, const typename Call::Result& /*result*/) {
  return call.size().items;
}
std::size_t evaluations_in(const AlignCall& call, const AlignCall::Result& /*result*/) {
  return call.codes.size() * call.plan.steps;
}
std::size_t evaluations_in(const DescendCall& /*call*/, const Descents& found) {
  std::size_t steps = 0;
  for (const detail::Descended& own : found.results) steps += 1 + own.steps;
  return steps;
}
std::size_t evaluations_in(const LikenCall& call, const Likenesses& /*result*/) {
  return call.batch.size() * (1 + call.batch.plan.rounds);
}
std::size_t evaluations_in(const RenderCall& /*call*/, const RenderCall::Result& /*result*/) {
  return 1;
}
std::size_t evaluations_in(const CompareCall& call, const Comparisons& /*result*/) {
  return call.paintings.size();
}
std::size_t evaluations_in(const EscapeCall& call, const EscapeCall::Result& /*result*/) {
  return call.scenes.size();
}
std::size_t evaluations_in(const PreimageCall& call, const PreimageCall::Result& /*result*/) {
  return call.scenes.size();
}
std::size_t evaluations_in(const ColorCall& /*call*/, const ColorCall::Result& errors) {
  return errors.size();
}

}  // namespace

template <class Call>
typename Call::Result CountingBackend::run_whole(const Call& call) {
  log.check();
  const Stopwatch watch;
  typename Call::Result result = backend_.run(call);
  log.add_call(watch.seconds(), call.size().bytes, bytes_of_result(result));
  return result;
}

// The parts are short enough for a search to end between them. How a call is cut depends on the
// hardware, so neither its results nor its work may depend on that.
template <class Call>
typename Call::Result CountingBackend::run_in_parts(const Call& call) {
  const auto [items, work, bytes] = call.size();
  if (items == 0) return {};
  const auto affordable =
      static_cast<std::size_t>(settings::kWorkPerCall * static_cast<double>(items) / work) + 1;
  // A part that leaves the device half empty would end no sooner.
  const std::size_t each =
      std::max(affordable * tbb::this_task_arena::max_concurrency(), backend_.codes_to_fill());
  if (items <= each) return run_whole(call);
  typename Call::Result all;
  for (std::size_t first = 0; first < items; first += each)
    append_result(all, run_whole(call.part(first, std::min(each, items - first))));
  return all;
}

void CountingBackend::serve(const AnyOrder& order) {
  std::visit(
      [&](const auto& own) {
        const auto& call = own.call;
        if constexpr (requires { call.target; }) log.add_upload(call.target, call.target->bytes());
        if constexpr (requires { call.part(0, 0); })
          own.result = run_in_parts(call);
        else
          own.result = run_whole(call);
        log.add_evaluations(static_cast<std::int64_t>(evaluations_in(call, own.result)));
        if constexpr (requires { call.work_done(own.result); })
          log.add_work(call.work_done(own.result));
        else
          log.add_work(call.size().work);
      },
      order);
}

}  // namespace ifsfit
