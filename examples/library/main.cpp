// Recovers the code of a picture, and draws it again at twice the size.
#include <ifsfit/fit.hpp>
#include <ifsfit/render.hpp>
#include <iostream>

int main(int count, char** words) {
  if (count != 2) {
    std::cerr << "usage: recover PICTURE\n";
    return 2;
  }
  try {
    ifsfit::FitResult result = ifsfit::fit(ifsfit::load_picture(words[1]));
    std::cout << result.model.maps.size() << " maps, " << (result.exact ? "exact" : "approximate")
              << ", IoU " << result.measures.iou << '\n';
    result.model.view.width *= 2;
    result.model.view.height *= 2;
    ifsfit::save_png(ifsfit::render(result.model), "larger.png");
  } catch (const ifsfit::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
