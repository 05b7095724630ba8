#include "search/core/counting_backend.hpp"

#include <tbb/task_arena.h>

#include "search/core/settings.hpp"

namespace ifsfit {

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
        if constexpr (requires { call.work_done(own.result); })
          log.add_work(call.work_done(own.result));
        else
          log.add_work(call.size().work);
      },
      order);
}

}  // namespace ifsfit
