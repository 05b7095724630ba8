// The interface between the search and the hardware. Whole batches go in, small results come
// out, and every implementation returns the same bits.
#pragma once

#include <string>
#include <variant>

#include "backend/calls.hpp"

namespace ifsfit {

/// A call, and the place for its result.
template <class Call>
struct Order {
  const Call& call;
  typename Call::Result& result;
};

template <class... Calls>
using OneOrderOf = std::variant<Order<Calls>...>;
using AnyOrder = WithEveryCall<OneOrderOf>;

CallSize size_of(const AnyOrder& order);
std::string_view name_of(const AnyOrder& order);

/// Any number of threads may call a back end at once.
class Backend {
 public:
  Backend() = default;
  Backend(const Backend&) = delete;
  Backend& operator=(const Backend&) = delete;
  virtual ~Backend() = default;

  template <class Call>
  typename Call::Result run(const Call& call) {
    typename Call::Result result;
    serve(Order<Call>{call, result});
    return result;
  }

  /// Fills in the order's result, or hands the order on to another back end.
  virtual void serve(const AnyOrder& order) = 0;

  /// As `--backend` spells it.
  virtual std::string name() const = 0;
  /// The processor, and how it is used.
  virtual std::string hardware() const = 0;
  /// Why the GPU is not used, where the back end was free to choose.
  virtual std::string remark() const { return {}; }
  /// With so many codes in a batch, the back end works in its largest units.
  virtual std::size_t codes_to_fill() const { return 1; }
};

}  // namespace ifsfit
