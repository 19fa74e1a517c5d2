config:
  kafka:
    brokers: ["kafka.example:9092"]
    tls: true
    sasl:
      mechanism: oauthbearer
      tokenUrl: https://login.example/token
      scope: kafka streams
      extensions: { logicalCluster: lkc-1, identityPoolId: pool-1 }
  schemaRegistry:
    url: https://registry.example
    oauth: { tokenUrl: https://login.example/token, clientId: registry-client }
  problem:
    objective: coverage
    target: 30000
secrets:
  sasl: { existingSecret: oauth-client }
  schemaRegistry: { existingSecret: oauth-client }
autoscaling:
  keda:
    enabled: true
