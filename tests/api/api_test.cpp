// What the program does, through the public headers alone.
#include "ifsfit/batch.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/sscf.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

TEST(Api, OneEngineServesManyFitsWithTheirWholeRecords) {
  const Engine engine({BackendKind::kCpu});
  for (const char* name : {"sierpinski", "levy"}) {
    const Picture picture = render(textbook_model(name, 160));
    FitRecord record = FitJob(picture, {}).run(engine);
    record.picture_name = "a<b>.png";
    EXPECT_EQ(record.result.model, fit(picture).model);
    EXPECT_EQ(record.history.back().model, record.result.model);
    EXPECT_EQ(record.original.mask.values, find_figure(picture).mask.values);
    EXPECT_EQ(compare(record.original, record.reconstruction.figure).iou,
              record.result.measures.iou);
    EXPECT_THAT(report_page(record), HasSubstr("<h1>a&#60;b&#62;.png</h1>"));
  }
}

TEST(Api, PicturesAndModelsGoThroughMemory) {
  const Model model = textbook_model("fern", 60);
  for (const ModelFormat format : {ModelFormat::kJson, ModelFormat::kFlame})
    EXPECT_EQ(parse_model(format_model(model, format)).maps, model.maps);
  const std::string png = format_png(render(model));
  EXPECT_TRUE(is_picture(png));
  EXPECT_FALSE(is_picture(format_model(model)));
  EXPECT_TRUE(parse_picture(png) == render(model));
}

TEST(Api, EveryUsableDeviceOpens) {
  const std::vector<Device> devices = list_devices();
  ASSERT_GE(devices.size(), 3U);
  for (const Device& device : devices) {
    if (device.problem.empty()) {
      EXPECT_EQ(Engine(device.choice).name(), device.name);
    } else {
      EXPECT_THROW(Engine{device.choice}, DeviceError);
    }
  }
}

TEST(Api, ABatchNeedsNoCallbacks) {
  const ScratchFolder folder;
  save_png(render(textbook_model("sierpinski", 100)), folder / "a.png");
  const BatchResult result =
      run_batch({.inputs = {folder / "a.png", folder / "absent.png"}, .output = folder / "out"});
  EXPECT_EQ(result.fitted, 1);
  EXPECT_EQ(result.failed, 1);
}

TEST(Api, SscfFindsTheGasketsMaps) {
  const SscfResult result = fit_sscf(render(textbook_model("sierpinski", 200)),
                                     {.parameters = {{"iterations", "600"}}}, 2);
  ASSERT_EQ(result.errors.size(), 3U);
  for (const Map& map : result.model.maps)
    EXPECT_NEAR(std::abs(determinant(map.transform)), 0.25, 0.03);
  for (const auto& runs : result.errors) EXPECT_LT(std::ranges::min(runs), 0.08);
}

}  // namespace
}  // namespace ifsfit::test
