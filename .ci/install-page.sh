#!/usr/bin/env bash
# Installs what check:page needs.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

debian_tool chromium chromium
