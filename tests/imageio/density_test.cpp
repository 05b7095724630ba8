#include "ifsfit/density.hpp"

#include <fmt/core.h>

#include <numeric>

#include "ifsfit/formats.hpp"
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

TEST(Densities, AFieldThatIsAnArrayTakesItsWholeRoom) {
  std::string records;
  std::string table;
  for (char point = 0; point < 20; ++point) {
    records += {7, 8, 9, point, static_cast<char>(point % 3)};
    table += fmt::format("{} {}\n", int{point}, point % 3);
  }
  const auto with_fields = [&](const std::string& fields) {
    return npy_file("{'descr': [" + fields + "], 'fortran_order': False, 'shape': (20,), }",
                    records);
  };
  EXPECT_EQ(parse_density(with_fields("('rgb', '|u1', (3,)), ('x', '|u1'), ('y', '|u1')")).values,
            parse_density(table).values);
  for (const char* fields :
       {"('rgb', '|u1', (3,)), ('at', '|u1', (2,))", "('x', '|u1', (4,)), ('y', '|u1')",
        "('a', [('x', '|u1')]), ('y', '|u1', (2, 2))"})
    EXPECT_THAT(refusal_of([&] { parse_density(with_fields(fields)); }), HasSubstr("the array"))
        << fields;
}

TEST(Densities, GapsAreSkippedAndCountedAndAZIsNamed) {
  std::string plain;
  std::string fortran;
  std::string gappy = "x,y,z\nnan,1,0\n";
  for (int point = 0; point < 20; ++point) {
    plain += fmt::format("{}.5 {}\n", point, point % 3);
    fortran += fmt::format("  {}5.0D-01  {}.0d+00\n", point, point % 3);
    gappy += fmt::format("{}.5,{},{}\n", point, point % 3, point == 4 ? "NaN" : "0.5");
  }
  const DensityMap density = parse_density(gappy + "NA,2,0\n3,,0\n-inf,1,0\n");
  EXPECT_EQ(density.values, parse_density(plain).values);
  EXPECT_THAT(density.warnings,
              testing::ElementsAre(HasSubstr("skipped 4 points"), HasSubstr("a z")));
  EXPECT_EQ(parse_density(fortran).values, density.values);
}

TEST(Densities, RowNumbersAndLabelsAreNoCoordinates) {
  std::string plain;
  std::string indexed = ",0,1\n";
  std::string grouped = "x,y,name\n";
  std::vector<double> labelled;
  for (int point = 0; point < 40; ++point) {
    const int x = 100 + point * 37 % 41;
    const int y = point * 11 % 23;
    plain += fmt::format("1{}.5 {}.25\n", x, y);
    indexed += fmt::format("{},1{}.5,{}.25\n", point, x, y);
    grouped += fmt::format("\"1,{}.5\",{}.25,a b\n", x, y);
    labelled.insert(labelled.end(), {1000.5 + x, y + 0.25, 1.0 * (point % 3)});
  }
  const std::string array =
      npy_file("{'descr': '<f8', 'fortran_order': False, 'shape': (40, 3), }",
               {reinterpret_cast<const char*>(labelled.data()), sizeof(double) * labelled.size()});
  for (const std::string& bytes : {indexed, grouped, array})
    EXPECT_EQ(parse_density(bytes).values, parse_density(plain).values) << bytes;
}

TEST(Densities, RawCountsInAPictureAreADensity) {
  const ScratchFolder folder;
  std::string counts = "P2 9 9 65535\n";
  for (int at = 0; at < 81; ++at) counts += at == 40 ? "90 " : (at == 41 ? "1 " : "0 ");
  write_file(folder / "counts.pgm", counts);
  for (const auto& path : {folder / "counts.pgm", fixture("counts-float32.tif")}) {
    FitOptions options;
    const Picture picture = load_fit_input(path, options);
    EXPECT_GT(std::abs(picture.at(4, 4).r - picture.at(0, 0).r), 200) << path;
    EXPECT_GT(std::abs(picture.at(5, 4).r - picture.at(0, 0).r), 0) << path;
  }
}

TEST(Svg, AColourMayBeACssVariable) {
  const Picture picture = parse_picture(
      R"svg(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 1"><style>:root{--pen:#f00}</style>
      <rect width="1" height="1" fill="var(--pen, #0f0)"/><rect x="1" width="1" height="1" style="fill:var(--none, rgb(0,0,255))"/></svg>)svg");
  EXPECT_EQ(picture.at(100, 100), (Pixel{255, 0, 0}));
  EXPECT_EQ(picture.at(900, 100), (Pixel{0, 0, 255}));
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
  write_file(folder / "many.csv", text + "1,one\n");
  EXPECT_THAT(refusal_of([&] { load_density(folder / "many.csv"); }), HasSubstr("line 500002"));
}

}  // namespace
}  // namespace ifsfit::test
