#!/usr/bin/env bash
# Installs what check:clients needs: kcat, openssl, protoc, and Confluent's Python client behind the command confluent-python,
# and pandas behind pandas-python.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

debian_tool kcat kcat
debian_tool openssl openssl
debian_tool protoc protobuf-compiler

# python_with NAME PACKAGE...
python_with() {
  present "$1-python" && return
  echo "Installing ${*:2}" >&2
  local venv="$cache/python-$1"
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check "${@:2}"
  # A link would not do: Python finds its environment from the path that it was started by.
  printf '#!/bin/sh\nexec "%s" "$@"\n' "$venv/bin/python" >"$cache/bin/$1-python"
  chmod +x "$cache/bin/$1-python"
}

python_with confluent 'confluent-kafka[avro,json,protobuf,schemaregistry]==2.16.2'
python_with pandas pandas==3.1.2 pyarrow==27.0.0
