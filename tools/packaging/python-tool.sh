#!/bin/sh
# Starts an installed Python tool, which lies beside its modules. CMake fills in the names between at signs.
if ! command -v python3 > /dev/null; then
  echo "@name@: python3 is not installed" >&2
  exit 127
fi
exec python3 -B "$(dirname "$(realpath "$0")")/@bin_to_home@/@name@" "$@"
