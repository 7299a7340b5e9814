# What "cmake --install" puts in place, and the Debian package that "cpack" makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(data_dir ${CMAKE_INSTALL_DATADIR}/xfemsolve)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/xfemsolve)

install(TARGETS xfemsolve)
install(TARGETS xfemsolve_library EXPORT xfemsolve INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/xfemsolve.h TYPE INCLUDE)
install(FILES docs/xfemsolve.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES docs/case.schema.json DESTINATION ${data_dir})
install(DIRECTORY cases DESTINATION ${data_dir} PATTERN "*.out" EXCLUDE)
install(DIRECTORY docs TYPE DOC PATTERN "*.1" EXCLUDE)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

install(EXPORT xfemsolve NAMESPACE xfemsolve:: FILE xfemsolveConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(xfemsolveConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/xfemsolveConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The xfemsolve project" CACHE STRING "Maintainer of the package")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves cracks in 2D and 3D elastic bodies, on meshes that need not follow them.\n\
Holds the program, its C library, example cases and the manual.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON) # dpkg-shlibdeps declares the dependencies
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # and with this, ldconfig is run
include(CPack)
