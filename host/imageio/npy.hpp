// NumPy's array files.
#pragma once

#include "imageio/decoders.hpp"

namespace ifsfit {

/// Two dimensions of booleans, integers or floats, in any byte and memory order; or records
/// with an x and a y, as two columns. The file must outlive this.
class NpyMatrix {
 public:
  explicit NpyMatrix(Bytes file);

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  /// Its records have such a field.
  bool has_z() const { return has_z_; }
  double at(std::size_t row, std::size_t column) const;

 private:
  struct Field {
    std::size_t offset;
    int size;  ///< In bytes.
    char kind;
    bool is_big_endian;
  };

  static Field field_of(std::string_view type, std::size_t offset);
  void read_fields(std::string_view list);

  Bytes data_;
  bool has_z_ = false;
  std::size_t rows_ = 0, columns_ = 0, row_bytes_ = 0, column_bytes_ = 0;
  std::vector<Field> fields_;  ///< One for all columns, or x and y.
};

}  // namespace ifsfit
