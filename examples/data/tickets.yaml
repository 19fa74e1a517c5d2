# Three tickets that represent those of the last week. STREAMCOVER_KAFKA_BROKERS overrides the address.
applicationId: ticket-sample
kafka:
  brokers: ['localhost:9092']
input:
  topic: tickets
  window: 7d
problem:
  objective: facility-location
  budget: 3
