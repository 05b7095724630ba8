ifsfit_add_part(model
  SOURCES model/code.cpp model/files.cpp model/flame_format.cpp model/formats.cpp
          model/fractint_format.cpp model/geometry.cpp model/json_format.cpp model/plotter.cpp
          model/text.cpp
  USES nlohmann_json::nlohmann_json pugixml::pugixml)
