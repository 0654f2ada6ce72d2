include_guard(GLOBAL)

# Makes a CTest entry that stands for tests that cannot run here.
function(tuff_add_skipped_test name cpu reason)
  add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "Skipped: ${reason}")
  set_tests_properties(${name} PROPERTIES LABELS "${cpu}" SKIP_REGULAR_EXPRESSION "Skipped: ")
endfunction()
