// NumPy's array files.
#pragma once

#include "imageio/decoders.hpp"

namespace ifsfit {

/// Two dimensions of booleans, integers or floats, in any byte and memory order. The file must
/// outlive this.
class NpyMatrix {
 public:
  explicit NpyMatrix(Bytes file);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  double at(std::size_t row, std::size_t column) const;

 private:
  Bytes data_;
  std::size_t rows_ = 0, columns_ = 0;
  int size_ = 0;  ///< Of an element, in bytes.
  char kind_ = 0;
  bool is_big_endian_ = false, is_by_columns_ = false;
};

}  // namespace ifsfit
