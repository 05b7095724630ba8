// Makes clean renderings look like the pictures that people have.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "picture/ink.hpp"

namespace ifsfit::test {

struct Scene {
  Picture picture;
  Model truth;  ///< Its view is that of the whole picture.
};

struct Degradation {
  std::string name;
  std::function<Scene(const Model&)> apply;
};

/// Each takes a model with a square view of about 300 pixels.
const std::vector<Degradation>& degradations();

Scene degraded(const std::string& name, const Model& model);

/// `orientation` is the EXIF tag's value; the pixels are stored as given.
std::string jpeg_file(const Picture& picture, int quality, int orientation = 1, bool cmyk = false);

void paste(Picture& page, const Picture& part, int left, int top);

/// A black letter, or several, on white.
Picture lettering(const std::string& text, int size, int thickness);

}  // namespace ifsfit::test
