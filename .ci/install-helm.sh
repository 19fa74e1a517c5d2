#!/usr/bin/env bash
# Installs what check:helm needs. Building Helm takes minutes, so one on PATH or in the cache comes first.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

go_tool helm helm.sh/helm/v4/cmd/helm@v4.3.2
python_tool kubernetes-validate kubernetes-validate==1.37.0
debian_tool promtool prometheus
