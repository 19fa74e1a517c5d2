# The demo with monitoring: `docker compose up`, then
#   http://localhost:9464  the live page      http://localhost:3000  Grafana      http://localhost:9090  Prometheus
# The second member's page is on 9465, Kafka on 9092 and the schema registry on 8081. The feed takes about four minutes.
#   docker compose exec member-1 streamcover solution --config config/streamcover.yaml
#   docker compose kill member-1      # member-2 takes over
#   docker compose down --volumes     # also deletes the topics
# Nothing here asks for a password, so every port is published on loopback only.
name: streamcover

x-streamcover: &streamcover
  build: { context: ., target: demo }
  volumes:
    - ./deploy/compose:/app/config:ro
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-member: &member
  <<: *streamcover
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    kafka: { condition: service_healthy }
    schema-registry: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - >-
        fetch('http://127.0.0.1:' + (process.env.STREAMCOVER_HTTP_PORT ?? 9464) + '/readyz')
        .then(({ ok }) => process.exit(ok ? 0 : 1))
    interval: 5s
    timeout: 5s
    start_period: 60s

services:
  kafka:
    image: apache/kafka:4.3.1
    ports: ['127.0.0.1:9092:9092']
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
    volumes:
      - kafka:/var/lib/kafka/data
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, 'kafka:19092', --list]
      interval: 15s
      timeout: 30s
      start_period: 90s

  schema-registry:
    image: confluentinc/cp-schema-registry:8.0.2
    ports: ['127.0.0.1:8081:8081']
    environment:
      SCHEMA_REGISTRY_HOST_NAME: schema-registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:19092
    depends_on:
      kafka: { condition: service_healthy }
    healthcheck:
      # It opens its port once it has read its schemas. Bash is in every release of the image; curl is not.
      test: [CMD, bash, -c, 'exec 3<>/dev/tcp/127.0.0.1/8081']
      interval: 5s
      timeout: 5s
      start_period: 90s

  member-1:
    <<: *member
    ports: ['127.0.0.1:9464:9464']

  member-2:
    <<: *member
    ports: ['127.0.0.1:9465:9464']

  # Sends the US ZIP codes once, slowly enough to watch, and ends.
  feed:
    <<: *streamcover
    command: [produce, sites.jsonl, --config, config/streamcover.yaml, --avro, --rate, '200']
    depends_on:
      member-1: { condition: service_healthy }
      member-2: { condition: service_healthy }
    healthcheck: { disable: true }

  prometheus:
    image: prom/prometheus:v3.5.0
    ports: ['127.0.0.1:9090:9090']
    volumes:
      - ./deploy/prometheus/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./helm/streamcover/files/alerts.yml:/etc/prometheus/alerts.yml:ro
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:9090/-/ready']
      interval: 5s
      timeout: 5s
      start_period: 30s

  grafana:
    image: grafana/grafana:12.3.1
    ports: ['127.0.0.1:3000:3000']
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: 'true'
      GF_AUTH_DISABLE_LOGIN_FORM: 'true'
      GF_AUTH_BASIC_ENABLED: 'false'
      GF_ANALYTICS_REPORTING_ENABLED: 'false'
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/streamcover.json
    volumes:
      - ./deploy/grafana/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
      - ./helm/streamcover/files/dashboard.json:/etc/grafana/dashboards/streamcover.json:ro
    depends_on:
      prometheus: { condition: service_healthy }
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, 'http://127.0.0.1:3000/api/health']
      interval: 5s
      timeout: 5s
      start_period: 60s

volumes:
  kafka:
