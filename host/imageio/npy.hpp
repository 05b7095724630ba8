// NumPy's array files.
#pragma once

#include <vector>

#include "imageio/decoders.hpp"

namespace ifsfit {

struct Matrix {
  std::size_t rows = 0, columns = 0;
  std::vector<double> values;  ///< Row after row.
};

/// Two dimensions of booleans, integers or floats, in any byte and memory order.
Matrix decode_npy(Bytes file);

}  // namespace ifsfit
