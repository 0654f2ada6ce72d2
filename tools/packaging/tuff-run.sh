#!/bin/sh
# Runs a program with Tuff as its only Vulkan driver. CMake fills in the names between at signs.
set -u

usage() {
  cat << 'END'
usage: tuff-run [OPTION]... COMMAND [ARGUMENT]...

Runs the command with Tuff as its only Vulkan driver, and ends as the command does.

  --robustness MODES  replace the program's modes: disabled, robust or robust2, or by class (storage,
                      uniform, vertex, images), as in storage=robust2,images=disabled
  --check LIST        what to look for in shaders: bounds, races, undefined and descriptors, or all
  --report MODE       log names each fault that is found; fatal also loses the device
  --suppressions FILE the reports to leave out, by kind, shader and line
  --sarif FILE        also write the reports of the command, and of all that it starts, to a new SARIF file
  --timeout SECONDS   lose the device when a submission takes longer
  --pretend LIST      for programs that pass Tuff over: conformant reports a conformance version, and gpu
                      a discrete GPU
  --subgroup SIZE     the subgroup size that the device reports: 4, 8, 16, 32 or 64
  --chaos SEED        take the freedoms of a GPU: garbage, stray accesses, shuffled order, 16-bit mediump
  --threads COUNT     the number of workers
  --cpu SET           avx512, avx2 or baseline; on aarch64, dotprod or neon
  --compile WHEN      tiered interprets a shader until compiling it pays; eager and never do only one
  --cache FOLDER      where compiled shaders are kept, or off
  --decode MEBIBYTES  the most memory for decoded copies of compressed textures
  --dump FOLDER       save each shader's SPIR-V, intermediate forms and assembly
  --disable LIST      turn optimizations off, by name or as all, compiler or renderer
  --help, --version

Each option sets the variable of its name: --report=log is TUFF_REPORT=log.
END
}

# fail STATUS MESSAGE
fail() {
  printf 'tuff-run: %s\n' "$2" >&2
  exit "$1"
}

# absolute PATH. The command may start programs in other folders.
absolute() {
  case $1 in
    /*) printf '%s' "$1" ;;
    *) printf '%s/%s' "$PWD" "$1" ;;
  esac
}

# set_variable OPTION VALUE. The driver checks the value, and lists the valid ones.
set_variable() {
  case $1 in
    --robustness) export TUFF_ROBUSTNESS="$2" ;;
    --check) export TUFF_CHECK="$2" ;;
    --report) export TUFF_REPORT="$2" ;;
    --suppressions) TUFF_SUPPRESSIONS=$(absolute "$2") && export TUFF_SUPPRESSIONS ;;
    --sarif) sarif=$(absolute "$2") && export TUFF_SARIF="$sarif" ;;
    --timeout) export TUFF_TIMEOUT="$2" ;;
    --pretend) export TUFF_PRETEND="$2" ;;
    --subgroup) export TUFF_SUBGROUP="$2" ;;
    --chaos) export TUFF_CHAOS="$2" ;;
    --disable) export TUFF_DISABLE="$2" ;;
    --threads) export TUFF_THREADS="$2" ;;
    --cpu) export TUFF_CPU="$2" ;;
    --compile) export TUFF_COMPILE="$2" ;;
    --cache) export TUFF_CACHE="$2" ;;
    --decode) export TUFF_DECODE="$2" ;;
    --dump) export TUFF_DUMP="$2" ;;
    *) fail 2 "there is no option $1; --help lists them" ;;
  esac
  [ -n "$2" ] || fail 2 "$1 needs a value"
}

sarif=
while [ $# -gt 0 ]; do
  case $1 in
    -h | --help) usage && exit ;;
    --version) echo "tuff-run @PROJECT_VERSION@" && exit ;;
    --) shift && break ;;
    -*=*) set_variable "${1%%=*}" "${1#*=}" ;;
    -*) set_variable "$1" "${2-}" && shift ;;
    *) break ;;
  esac
  shift
done

[ $# -gt 0 ] || fail 2 "name a command to run, as in 'tuff-run vulkaninfo'; --help lists the options"
command -v -- "$1" > /dev/null || [ -e "$1" ] || fail 127 "$1: command not found"

manifest=$(realpath -m "$(dirname "$(realpath "$0")")/@bin_to_home@/tuff_icd.json")
[ -f "$manifest" ] || fail 125 "Tuff's manifest is not at $manifest; the installed tree must be moved as a whole"
case $manifest in
  *:*) fail 125 "the Vulkan loader cannot use $manifest, because it takes a colon as the end of a path" ;;
esac

# The driver adds to the log that it finds there.
[ -z "$sarif" ] || true 2> /dev/null > "$sarif" || fail 125 "cannot write $sarif"

# Loaders before 1.3.207 know only the second name.
export VK_DRIVER_FILES="$manifest" VK_ICD_FILENAMES="$manifest"
unset VK_LOADER_DRIVERS_SELECT VK_LOADER_DRIVERS_DISABLE
exec "$@"
