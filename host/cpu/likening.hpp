// Shares out the passes of a descent through the chaos game among a processor's threads.
#pragma once

#include "cpu/routines.hpp"

namespace ifsfit {

Likenesses liken_on_host(const Routines& routines, const LikenCall& call, int threads);

}  // namespace ifsfit
