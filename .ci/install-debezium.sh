#!/usr/bin/env bash
# Installs what check:debezium needs: PostgreSQL. The check itself fetches Kafka Connect and Debezium with Maven.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

# Debian keeps the server's programs off PATH.
link_debian_server() {
  local program
  for program in /usr/lib/postgresql/*/bin/initdb; do
    if [ -x "$program" ]; then ln -sf "$program" "$cache/bin/initdb"; fi
  done
}

present initdb || link_debian_server
debian_tool initdb postgresql
present initdb || link_debian_server
