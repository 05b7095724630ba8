// Random models of every kind.
#pragma once

#include "ifsfit/lsystem.hpp"
#include "model/code.hpp"

namespace ifsfit::test {

/// A curve, an island, a plant, a tree or a filling curve, by `shape` from 0 to 4.
LSystem random_lsystem(int shape, Random& random);

/// Each kind at least once, and all those shapes, framed in a square of this many pixels.
std::vector<Model> models_of_every_kind(int size, Random& random);

}  // namespace ifsfit::test
