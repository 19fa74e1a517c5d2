config:
  input:
    topic: sites
    mode: table
    fields: { weight: rent, point: "lat,lon" }
  demand:
    topic: customers
    fields: { point: [lat, lon], value: households }
    window: 30d
  problem:
    objective: radius
    within: 50km
    target: 90%
  topics:
    chosen: depots-chosen
    assignments: depots-assignments
autoscaling:
  keda:
    enabled: true
