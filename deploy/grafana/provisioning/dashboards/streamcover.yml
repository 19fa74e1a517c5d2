apiVersion: 1
providers:
  - name: streamcover
    type: file
    options:
      path: /etc/grafana/dashboards
