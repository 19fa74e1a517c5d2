#!/usr/bin/env bash
# Installs what check:helm needs: Helm 4 and 3, a Kubernetes control plane, and bubblewrap to give pods their files.
set -euo pipefail
source "$(dirname "$0")/tools.sh"

conda_tool helm kubernetes-helm=4.2.0
conda_tool helm3 kubernetes-helm=3.15.1 helm
conda_tool kubectl kubernetes-client=1.34.3
for server in kube-apiserver kube-controller-manager kube-scheduler; do conda_tool "$server" kubernetes-server=1.34.3; done
conda_tool etcd etcd=3.4.16
debian_tool bwrap bubblewrap
debian_tool promtool prometheus
