// The two back ends that run on the host's processor.
#pragma once

#include <memory>

#include "backend/backend.hpp"

namespace ifsfit {

/// Plain scalar loops on one thread.
std::unique_ptr<Backend> make_reference_backend();

/// Vector code on the threads of the calling TBB arena.
std::unique_ptr<Backend> make_cpu_backend();

}  // namespace ifsfit
