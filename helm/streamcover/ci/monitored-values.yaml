config:
  problem:
    objective: coverage
    target: 30000
serviceMonitor:
  enabled: true
  additionalLabels: { release: kube-prometheus-stack }
  relabelings: [{ sourceLabels: [__meta_kubernetes_pod_node_name], targetLabel: node }]
  metricRelabelings: [{ sourceLabels: [__name__], regex: nodejs_heap_space_.*, action: drop }]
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
