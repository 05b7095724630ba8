// AppraiseCall on one thread of the host.
#pragma once

#include "cpu/routines.hpp"

namespace ifsfit {

/// Of one of the sketch's games, or of its painting if that is null.
std::vector<detail::PatchSums> appraise_on_host(const Routines& routines, const DetailField& field,
                                                const Sketch& sketch, const Game* game);

}  // namespace ifsfit
