config:
  applicationId: depots
  kafka:
    brokers: ["kafka-0.kafka:9093", "kafka-1.kafka:9093"]
    sasl:
      mechanism: scram-sha-512
  schemaRegistry:
    url: https://registry.kafka:8081
  input:
    topic: sites
    groupBy: region
    fields: { id: zip, weight: rent, items: serves }
  problem:
    objective: coverage
    target: 30000
secrets:
  sasl: { existingSecret: kafka-user }
  ca: { existingSecret: kafka-ca }
  clientCertificate: { existingSecret: kafka-client, certKey: user.crt, privateKeyKey: user.key }
  schemaRegistry: { existingSecret: registry-user }
page:
  enabled: true
  existingSecret: page-token
networkPolicy:
  enabled: true
  ingressFrom:
    - namespaceSelector:
        matchLabels: { kubernetes.io/metadata.name: monitoring }
  egress:
    - to:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: kafka }
autoscaling:
  lagPerMember: 2000000
  keda:
    enabled: true
