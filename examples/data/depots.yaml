# Depots that serve 9,000 of the 10,000 households. STREAMCOVER_KAFKA_BROKERS overrides the address.
applicationId: depots
kafka:
  brokers: ['localhost:9092']
input:
  topic: sites
  fields: { id: site, weight: rent, items: serves }
problem:
  objective: coverage
  itemValues: households.csv
  target: 9000
