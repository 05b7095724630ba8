// AppraiseCall on one thread of the host.
#pragma once

#include "cpu/routines.hpp"

namespace ifsfit {

/// `draws` are those of the sketch's walk, if it has a game.
std::vector<detail::PatchSums> appraise_on_host(const Routines& routines, const DetailField& field,
                                                const Sketch& sketch, const std::int16_t* draws);

}  // namespace ifsfit
