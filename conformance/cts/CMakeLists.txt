include(${PROJECT_SOURCE_DIR}/tools/cmake/PythonTests.cmake)
tuff_add_python_tests(cts_runner)
