# Plots that put 90% of households within 3 km of a depot. `solve` on a file does not connect to the broker.
applicationId: plots
kafka:
  brokers: ['localhost:9092']
input:
  topic: plots
  fields: { id: plot, weight: rent, point: 'lat,lon' }
problem:
  objective: radius
  references: districts.csv
  within: 3km
  target: 90%
