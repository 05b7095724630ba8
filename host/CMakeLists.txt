ifsfit_add_part(model
  SOURCES model/code.cpp model/files.cpp model/flame_format.cpp model/formats.cpp
          model/fractint_format.cpp model/geometry.cpp model/json_format.cpp model/plotter.cpp
          model/text.cpp
  USES nlohmann_json::nlohmann_json pugixml::pugixml)

ifsfit_add_part(backend SOURCES backend/batches.cpp backend/canvas.cpp backend/draws.cpp)

ifsfit_add_part(cpu
  SOURCES cpu/host_backends.cpp cpu/plain_routines.cpp cpu/vector_routines.cpp
  USES PkgConfig::IFSFIT_HIGHWAY)
# Highway includes this file once for each instruction set, so it must be compiled alone.
set_source_files_properties(cpu/vector_routines.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

ifsfit_add_part(devices SOURCES devices/agreement.cpp devices/factory.cpp devices/workloads.cpp)

ifsfit_add_part(picture
  SOURCES picture/backdrop.cpp picture/bmp.cpp picture/clustering.cpp picture/clutter.cpp
          picture/colors.cpp picture/comparison.cpp picture/decoders.cpp picture/frames.cpp
          picture/gif.cpp picture/ink.cpp picture/jpeg.cpp picture/png.cpp picture/pnm.cpp
          picture/tiff.cpp picture/webp.cpp
  USES ifsfit_opencv GIF::GIF JPEG::JPEG PNG::PNG TIFF::TIFF PkgConfig::IFSFIT_WEBP)

ifsfit_add_part(optimise
  SOURCES optimise/assrs.cpp optimise/bat.cpp optimise/cuckoo.cpp optimise/ga.cpp
          optimise/luus_jaakola.cpp optimise/mads.cpp optimise/pso.cpp)

ifsfit_add_part(search
  SOURCES search/alignment.cpp search/approximation.cpp search/contest.cpp search/coupled_swarm.cpp
          search/cover_search.cpp search/default_method.cpp search/density.cpp search/encoding.cpp
          search/footprint.cpp search/journal.cpp search/level.cpp search/moves.cpp
          search/painting.cpp search/parameters.cpp search/pipeline.cpp search/pool.cpp
          search/proposals.cpp search/published_methods.cpp search/refinement.cpp search/starts.cpp
          search/reseating.cpp search/sscf.cpp search/target.cpp search/workshop.cpp
  USES Eigen3::Eigen ifsfit_opencv)

ifsfit_add_part(bench SOURCES bench/cases.cpp)

foreach(asset IN ITEMS report.html index.html style.css attractor.js charts.js report.js)
  string(REPLACE "." "_" variable ${asset})
  file(READ report/page/${asset} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/page/${asset})
endforeach()
configure_file(report/assets.cpp.in report/assets.cpp @ONLY)
ifsfit_add_part(report
  SOURCES report/batch_summary.cpp report/fit_folder.cpp report/markup.cpp report/records.cpp
          report/report_page.cpp report/summary.cpp ${CMAKE_CURRENT_BINARY_DIR}/report/assets.cpp
  USES nlohmann_json::nlohmann_json ZLIB::ZLIB)

ifsfit_add_part(codec
  SOURCES codec/container.cpp codec/contour_code.cpp codec/contour_encoder.cpp
          codec/contour_operator.cpp codec/outline.cpp codec/patterns.cpp codec/pifs_code.cpp
          codec/pifs_decoder.cpp codec/pifs_encoder.cpp codec/pifs_search.cpp codec/planes.cpp
  USES ifsfit_opencv ZLIB::ZLIB)
