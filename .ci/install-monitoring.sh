#!/usr/bin/env bash
# Installs what check:monitoring needs.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

debian_tool prometheus prometheus
debian_tool promtool prometheus
