apiVersion: v2
name: streamcover
description: Keeps the cheapest subset of a Kafka topic whose submodular value reaches a target
type: application
version: 0.2.0
appVersion: "0.1.0"
kubeVersion: ">=1.25.0-0"
keywords: [kafka, stream-processing, submodular, set-cover]
