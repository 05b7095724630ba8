include(CMakePackageConfigHelpers)

# The shared library links its dependencies privately, so its users need find none of them.
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ifsfit)
install(TARGETS ifsfit EXPORT ifsfit LIBRARY COMPONENT library NAMELINK_COMPONENT Unspecified)
install(EXPORT ifsfit NAMESPACE ifsfit:: FILE ifsfitConfig.cmake DESTINATION ${config_folder})
write_basic_package_version_file(ifsfitConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/ifsfitConfigVersion.cmake DESTINATION ${config_folder})
install(DIRECTORY include/ifsfit TYPE INCLUDE PATTERN detail EXCLUDE)
install(FILES README.md LICENSE TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ifsfit maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS librsvg2-2)  # Loaded when an SVG is read.
# The library has a package named for its soname, which stays when the rest is upgraded.
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL library Unspecified)
set(library_package libifsfit${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME ${library_package})
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME ifsfit)
set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_DEPENDS "${library_package} (= ${PROJECT_VERSION})")
include(CPack)
