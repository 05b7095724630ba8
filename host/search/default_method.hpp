// Our own method. It publishes its best code as it goes; the last one published is its result.
#pragma once

#include <functional>

#include "search/attempt.hpp"

namespace ifsfit {

using AttemptMaker = std::function<std::unique_ptr<Attempt>(const Picture&, Ink)>;

/// `leader` starts on the first reading, and is always the attempt whose code is the result.
void run_default_method(const Picture& picture, const FitOptions& options,
                        const std::optional<Code>& init, const AttemptMaker& make_attempt,
                        std::unique_ptr<Attempt>& leader);

}  // namespace ifsfit
