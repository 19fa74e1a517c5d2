#!/usr/bin/env bash
# Installs what check:clients needs: kcat, openssl, protoc, and Confluent's Python client behind the command confluent-python.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

debian_tool kcat kcat
debian_tool openssl openssl
debian_tool protoc protobuf-compiler

if ! present confluent-python; then
  echo "Installing confluent-kafka" >&2
  venv="$cache/python-confluent"
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --disable-pip-version-check 'confluent-kafka[avro,json,protobuf,schemaregistry]==2.16.2'
  # A link would not do: Python finds its environment from the path that it was started by.
  printf '#!/bin/sh\nexec "%s" "$@"\n' "$venv/bin/python" >"$cache/bin/confluent-python"
  chmod +x "$cache/bin/confluent-python"
fi
