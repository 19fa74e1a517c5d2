config:
  problem:
    objective: coverage
    target: 30000
serviceMonitor:
  enabled: true
  additionalLabels: { release: kube-prometheus-stack }
prometheusRule:
  enabled: true
  additionalLabels: { release: kube-prometheus-stack }
dashboard:
  enabled: true
  namespace: monitoring
  annotations: { grafana_folder: Kafka }
autoscaling:
  hpa:
    enabled: true
