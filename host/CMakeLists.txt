ifsfit_add_part(model FOLDER model USES nlohmann_json::nlohmann_json pugixml::pugixml PNG::PNG ZLIB::ZLIB)
target_include_directories(ifsfit_model SYSTEM PRIVATE ${IFSFIT_UTFCPP_INCLUDE})
ifsfit_add_part(lsystem FOLDER lsystem USES Eigen3::Eigen)
ifsfit_add_part(imageio FOLDER imageio USES GIF::GIF JPEG::JPEG PNG::PNG TIFF::TIFF ZLIB::ZLIB PkgConfig::IFSFIT_WEBP
                PkgConfig::IFSFIT_LCMS pugixml::pugixml ${CMAKE_DL_LIBS})
# Only its headers, since it is loaded on demand.
target_include_directories(ifsfit_imageio SYSTEM PRIVATE ${IFSFIT_RSVG_INCLUDE_DIRS})
ifsfit_add_part(render FOLDER render USES ifsfit_opencv)
ifsfit_add_part(picture FOLDER picture USES ifsfit_opencv)
ifsfit_add_part(julia FOLDER julia USES ifsfit_opencv)
ifsfit_add_part(backend FOLDER backend)

ifsfit_add_part(cpu FOLDER cpu USES PkgConfig::IFSFIT_HIGHWAY)
# Functions that take wide vectors are all inlined, so their calling convention does not matter.
target_compile_options(ifsfit_cpu PRIVATE -Wno-psabi)
# Highway includes this file once for each instruction set, so it must be compiled alone.
set_source_files_properties(cpu/vector_routines.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# `reference` is the scalar baseline, so the compiler must not vectorise it either.
set_source_files_properties(cpu/plain_routines.cpp cpu/plain_likeness.cpp PROPERTIES COMPILE_OPTIONS "-O2;-fno-tree-vectorize")

ifsfit_add_part(devices FOLDER devices USES ifsfit_opencv)
ifsfit_add_part(optimise FOLDER optimise)
ifsfit_add_part(search_core FOLDER search/core USES ifsfit_opencv)
ifsfit_add_part(search_stages FOLDER search/outline search/evolve search/refine search/published USES ifsfit_opencv)
ifsfit_add_part(search_shades FOLDER search/density search/hypotheses USES ifsfit_opencv)
ifsfit_add_part(search_systems FOLDER search/peaks search/rules search/trees USES ifsfit_opencv Eigen3::Eigen)
ifsfit_add_part(search_lines FOLDER search/lines search/stage USES ifsfit_opencv)
ifsfit_add_part(search_likeness FOLDER search/likeness USES ifsfit_opencv)
ifsfit_add_part(search_finish FOLDER search/colours search/tidy book USES ifsfit_opencv Eigen3::Eigen)
file(GLOB pipeline CONFIGURE_DEPENDS search/*.cpp)
ifsfit_add_part(search FOLDER search/schedule search/searchers SOURCES ${pipeline} USES ifsfit_opencv Eigen3::Eigen)
ifsfit_add_part(slant FOLDER slant USES ifsfit_opencv Eigen3::Eigen)
ifsfit_add_part(study FOLDER study USES ifsfit_opencv)
target_include_directories(ifsfit_study SYSTEM PRIVATE ${IFSFIT_BOOST_INCLUDE})
ifsfit_add_part(codec FOLDER codec USES ifsfit_opencv ZLIB::ZLIB)
ifsfit_add_part(bench FOLDER bench USES ifsfit_opencv)

foreach(asset IN ITEMS head.html report.html julia.html style.css system.js attractor.js tree.js charts.js report.js)
  string(REPLACE "." "_" variable ${asset})
  file(READ report/page/${asset} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/page/${asset})
endforeach()
configure_file(report/assets.cpp.in report/assets.cpp @ONLY)
ifsfit_add_part(report FOLDER report exports api SOURCES ${CMAKE_CURRENT_BINARY_DIR}/report/assets.cpp
                USES ifsfit_opencv nlohmann_json::nlohmann_json ZLIB::ZLIB)

# Little of a fit's time is spent in these, and much of a build's.
foreach(part IN ITEMS lsystem report study search devices bench)
  target_compile_options(ifsfit_${part} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
