#include "ifsfit/density.hpp"

#include <numeric>

#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

std::string npy_file(const std::string& header, const std::string& data) {
  return std::string("\x93NUMPY\x01\0", 8) + static_cast<char>(header.size()) + '\0' + header +
         data;
}

TEST(Densities, AnArrayIsReadInEitherOrder) {
  const std::string data{1, 2, 3, 4, 5, 6, 7, 8, 9};
  EXPECT_THAT(
      parse_density(npy_file("{'descr': '|u1', 'fortran_order': False, 'shape': (3, 3), }", data))
          .values,
      testing::ElementsAre(1, 2, 3, 4, 5, 6, 7, 8, 9));
  EXPECT_THAT(
      parse_density(npy_file("{'descr': '|u1', 'fortran_order': True, 'shape': (3, 3), }", data))
          .values,
      testing::ElementsAre(1, 4, 7, 2, 5, 8, 3, 6, 9));
  EXPECT_THAT(refusal_of([&] {
                parse_density(
                    npy_file("{'descr': '<f8', 'fortran_order': False, 'shape': (3, 3), }", data));
              }),
              HasSubstr("truncated"));
}

TEST(Densities, PointsAreBinnedWhereTheyLie) {
  const std::vector<double> saved = load_density(fixture("points.npy")).values;
  EXPECT_EQ(std::accumulate(saved.begin(), saved.end(), 0.0), 12);

  std::string plain;
  std::string named = "id;Y;X\n";
  for (int point = 0; point < 20; ++point) {
    plain += std::to_string(100 + point) + ".5, " + std::to_string(point % 3) + "\n";
    named += "7;" + std::to_string(point % 3) + ";" + std::to_string(100 + point) + ",5\n";
  }
  const DensityMap density = parse_density(plain);
  EXPECT_EQ(std::accumulate(density.values.begin(), density.values.end(), 0.0), 20);
  EXPECT_NEAR(density.view.value_or(View{}).x0, 99.4, 0.2);
  EXPECT_EQ(parse_density(named).values, density.values);
  EXPECT_THAT(refusal_of([&] { parse_density(plain + "1, 2, 3"); }), HasSubstr("line 21"));
  EXPECT_THAT(refusal_of([&] { parse_density("1 2\n3 4"); }), HasSubstr("at least 10"));
}

TEST(Densities, AnArrayWithNamedColumnsHoldsPoints) {
  std::string records;
  std::string table;
  for (char point = 0; point < 20; ++point) {
    records += {static_cast<char>(point % 3), 99, point};
    table += std::to_string(point) + " " + std::to_string(point % 3) + "\n";
  }
  const std::string header =
      "{'descr': [('y', '|u1'), ('id', '|u1'), ('x', '|u1')], 'fortran_order': False, 'shape': "
      "(20,), }";
  EXPECT_EQ(parse_density(npy_file(header, records)).values, parse_density(table).values);
}

TEST(Densities, AFileTooLongToHoldIsBinnedAsItIsRead) {
  constexpr int kPoints = 500'000;
  const std::string padding(30, ' ');
  std::string text = "x,y\n";
  for (int point = 0; point < kPoints; ++point)
    text += std::to_string(point / 1000) + "," + padding + std::to_string(point % 1000) + "\n";
  const ScratchFolder folder;
  write_file(folder / "many.csv", text);
  const DensityMap density = load_density(folder / "many.csv");
  EXPECT_EQ(std::accumulate(density.values.begin(), density.values.end(), 0.0), kPoints);
  write_file(folder / "many.csv", text + "1,nan\n");
  EXPECT_THAT(refusal_of([&] { load_density(folder / "many.csv"); }), HasSubstr("line 500002"));
}

}  // namespace
}  // namespace ifsfit::test
