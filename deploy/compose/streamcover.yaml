# The fewest depots that put 90% of US ZIP codes within 50 km.
applicationId: depots
kafka:
  brokers: ['kafka:19092']
schemaRegistry:
  url: http://schema-registry:8081
input:
  topic: sites
  fields: { id: zip, point: 'latitude,longitude' }
problem:
  objective: radius
  # The demo's image holds this file. Each ZIP code is both a site and a point to reach.
  references: ../sites.jsonl
  within: 50km
  target: 37845
http:
  host: 0.0.0.0
  # A browser's requests arrive from Docker's network. Compose publishes the port on loopback only.
  allowRemote: true
