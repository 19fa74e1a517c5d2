config:
  kafka:
    brokers: ["kafka-bootstrap.kafka:9092"]
  input:
    topic: sites
  problem:
    objective: coverage
    budget: 2500000
