# `cpack` in the build folder makes a Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT switchproof CACHE STRING "The maintainer of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION
    "A cycle-exact model of a switch runs in lockstep with RTL, and five layers of
checks judge its results, or those of another simulator.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "g++, verilator, libsystemc-dev, zlib1g-dev, yosys, iverilog")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "pkgconf, libyaml-dev, libjansson-dev")
include(CPack)
