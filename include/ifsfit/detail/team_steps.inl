// All of a team's work, in the order in which its parts need each other; see team.hpp.

// clang-format off
#include "ifsfit/detail/least_squares_steps.inl"
#include "ifsfit/detail/spreading_steps.inl"
#include "ifsfit/detail/address_steps.inl"
#include "ifsfit/detail/measure_steps.inl"
#include "ifsfit/detail/descent_steps.inl"
#include "ifsfit/detail/alignment_steps.inl"
#include "ifsfit/detail/weighing_steps.inl"
// clang-format on
