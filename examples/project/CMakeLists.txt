# A project of a user's. It takes an installed switchproof, or else builds one from SWITCHPROOF_URL.
cmake_minimum_required(VERSION 3.21)
project(my_switch C)

find_package(switchproof QUIET)
if(NOT switchproof_FOUND)
  include(FetchContent)
  FetchContent_Declare(switchproof GIT_REPOSITORY "${SWITCHPROOF_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(switchproof)
endif()

add_executable(host ../host_simulator.c)
target_link_libraries(host PRIVATE switchproof::switchproof)

enable_testing()
add_test(NAME host COMMAND host)
add_test(NAME signoff COMMAND switchproof::program signoff ${PROJECT_SOURCE_DIR}/plan.yaml)
