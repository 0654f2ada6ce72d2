# shellcheck shell=bash
# What the scripts in this folder share. All that it prints goes to stderr, and it never reads stdin: both of the other
# streams belong to the user's command.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
build=$root/build
first_options=()

fail() {
  echo "${0##*/}: $*" >&2
  exit 1
}

# If the first argument asks for help, prints the comment at the top of the running script and exits.
offer_help() {
  if [[ ${1-} == -h || ${1-} == --help ]]; then
    sed -n '1d; /^#/!q; s/^# \?//p' "$0"
    exit 0
  fi
}

# A folder is not configured if CMake failed there, or if the checkout has moved since.
is_configured() {
  [[ -f $build/build.ninja || -f $build/Makefile ]] &&
    [[ $(sed -n 's/^CMAKE_HOME_DIRECTORY:INTERNAL=//p' "$build/CMakeCache.txt") -ef $root ]]
}

# prepare PURPOSE...: installs the packages for building and for each purpose.
prepare() {
  # Without apt nothing says what is installed, so the list is shown until CMake has found it all.
  if command -v apt-get > /dev/null || ! is_configured; then
    "$root/tools/install-packages" build "$@"
  fi
}

# run_checks NAME...: calls the script's function check_NAME for each, and fails at the end if any did.
run_checks() {
  local check status failed=()
  for check in "$@"; do
    declare -F "check_$check" > /dev/null || fail "there is no check '$check'; --help lists them"
  done
  set +e
  for check in "$@"; do
    echo "${0##*/}: $check"
    # A check stops at its first failure, which it would not do on the left of ||, and the other checks still run.
    (
      set -e
      "check_$check"
    )
    status=$?
    ((status == 0)) || failed+=("$check")
  done
  ((${#failed[@]} == 0)) || fail "failed: ${failed[*]}"
}

# Prints the best instruction set that this CPU has.
best_cpu() {
  local cpu=baseline
  [[ $(uname -m) == aarch64 ]] && cpu=neon
  grep -qw avx2 /proc/cpuinfo && cpu=avx2
  grep -qw avx512vl /proc/cpuinfo && cpu=avx512
  echo "$cpu"
}

# use_sanitizer address|thread: makes build_target use a folder of that name in build/, for this CPU's best instruction
# set. AddressSanitizer comes with UndefinedBehaviorSanitizer.
use_sanitizer() {
  build=$root/build/$1
  first_options=(-DTUFF_SANITIZE="${1/address/address,undefined}" -DTUFF_CPUS="$(best_cpu)")
}

# build_target TARGET [CMAKE_OPTION...]
build_target() {
  local target=$1
  shift
  command -v cmake > /dev/null || fail "cmake is not installed"
  mkdir -p "$build"
  {
    flock 9 # Several commands may be started at once.
    if ! is_configured; then
      cmake --fresh -S "$root" -B "$build" -G Ninja "${first_options[@]}" "$@"
    elif (($#)); then
      cmake -S "$root" -B "$build" "$@"
    fi
    cmake --build "$build" --target "$target"
  } 9> "$build/.lock" < /dev/null >&2
}
