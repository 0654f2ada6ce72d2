# Writes the rows of grammar.cpp's tables of names, from the grammar that comes with SPIRV-Headers.
#
# usage: cmake -DGRAMMAR=spirv.core.grammar.json -DFOLDER=<where to write> -P names.cmake

function(write_names enumeration key text)
  string(REGEX MATCHALL "\"${key}\" *: *\"[A-Za-z0-9_]+\"" fields "${text}")
  list(TRANSFORM fields REPLACE ".*\"([A-Za-z0-9_]+)\"$" "{spv::${enumeration}::\\1, \"\\1\"},\n")
  string(JOIN "" rows ${fields})
  file(WRITE ${FOLDER}/spirv_${enumeration}_names.inc "${rows}")
endfunction()

file(READ ${GRAMMAR} grammar)
write_names(Op opname "${grammar}")

foreach(enumeration BuiltIn Capability)
  string(REGEX MATCH "\"kind\" *: *\"${enumeration}\",[ \r\n]*\"enumerants\"" heading "${grammar}")
  string(FIND "${grammar}" "${heading}" start)
  string(SUBSTRING "${grammar}" ${start} -1 section)
  string(FIND "${section}" "\"category\"" length)
  string(SUBSTRING "${section}" 0 ${length} section)
  write_names(${enumeration} enumerant "${section}")
endforeach()
