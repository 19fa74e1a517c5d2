#!/usr/bin/env bash
# Installs what check:node needs: the later releases of Node.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

conda_tool node22 nodejs=22.22.3 node
conda_tool node24 nodejs=24.16.0 node
