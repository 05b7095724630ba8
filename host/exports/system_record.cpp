#include "exports/system_record.hpp"

namespace ifsfit {

nlohmann::ordered_json system_record(const System& system) {
  using Json = nlohmann::ordered_json;
  const auto list_of = [](const auto& items, const auto& record_of) {
    Json list = Json::array();
    for (const auto& item : items) list.push_back(record_of(item));
    return list;
  };
  const auto truth = [](bool value) { return value ? 1 : 0; };
  const auto map_record = [&](const System::Map& map) {
    const auto& [keep, add] = map.tint;
    return Json{{"m", coefficients(map.transform)},
                {"symbol", map.symbol},
                {"backwards", truth(map.is_backwards)},
                {"tint", {keep, add[0], add[1], add[2]}},
                {"opacity", map.opacity}};
  };
  const auto symbol_record = [&](const std::vector<System::Edge>& edges) {
    return list_of(edges, [](System::Edge edge) { return Json{edge.map, edge.chance}; });
  };
  const auto part_record = [&](const TrunkPart& part) {
    return Json{{"points", list_of(part.points,
                                   [](Point at) {
                                     return Json{at.x, at.y};
                                   })},
                {"closed", truth(part.kind != PartKind::kStroke)},
                {"filled", truth(part.kind == PartKind::kPolygon)}};
  };
  const System::Shape& shape = system.shape;
  return {{"maps", list_of(system.maps, map_record)},
          {"symbols", list_of(system.symbols, symbol_record)},
          {"parts", list_of(shape.parts, part_record)},
          {"shape",
           {{"pen", shape.pen},
            {"pen_shrinks", truth(shape.pen_shrinks)},
            {"tint", shape.tint},
            {"every_level", truth(shape.is_on_every_level)},
            {"joined", truth(shape.is_joined)},
            {"closed", truth(shape.is_closed)}}},
          {"depth", system.depth},
          {"palette", list_of(system.palette, [](Color own) {
             return Json{own.r, own.g, own.b};
           })}};
}

}  // namespace ifsfit
