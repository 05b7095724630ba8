// Codes and pictures that are nearly right, each in one way.
#pragma once

#include "support/codes.hpp"
#include "support/degrade.hpp"

namespace ifsfit::test {

Model without_map(Model model, std::size_t map);

/// With a tiny copy more, which lies on the attractor.
Model with_patch(Model model);

/// The first map gives way to its composites with every map. The attractor stays the same.
Model with_composites(Model model);

Model with_map_moved(Model model, std::size_t map, double pixels);

/// Every row and column is moved along a wave, by up to this share of the picture's width.
Picture bent(const Picture& picture, double share);

/// What is not white runs from black on the left to grey on the right.
Picture with_gradient(Picture picture);

/// White on a dark ground of smooth blotches.
Picture on_texture(Picture picture, Random& random);

/// The attractor's points in the model's plane, and this share of others from all over its view.
std::vector<Point> scattered_points(const Model& model, int count, double strays, Random& random);

}  // namespace ifsfit::test
