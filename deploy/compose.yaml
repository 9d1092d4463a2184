# The whole system on one machine. See docs/operations/deployment.md.
name: footfall

x-service: &service
  restart: unless-stopped
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: local # which rotates

x-settings: &settings
  FOOTFALL_KAFKA: kafka:9092
  FOOTFALL_NEO4J: bolt://neo4j:7687
  FOOTFALL_NEO4J_PASSWORD_FILE: /run/secrets/neo4j_password
  FOOTFALL_CONNECT_SECONDS: "120" # after a reboot, Docker starts everything at once
  FOOTFALL_HOST: 0.0.0.0 # the container's own network
  FOOTFALL_LOG_JSON: "true"

x-worker: &worker
  <<: *service
  image: footfall:0.1.0
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  pull_policy: never # the name belongs to the image that is built here
  env_file: .env
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  mem_limit: 2g
  stop_grace_period: 60s
  depends_on:
    kafka: { condition: service_healthy }
    neo4j: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - python
      - -c
      - |
        import http.client, os, sys
        worker = http.client.HTTPConnection("127.0.0.1", int(os.environ["FOOTFALL_PORT"]))
        worker.request("GET", "/readyz")
        reply = worker.getresponse()
        print(reply.read().decode())
        sys.exit(reply.status != 200)
    interval: 15s
    timeout: 10s
    start_period: 2m

services:
  kafka:
    <<: *service
    image: apache/kafka:4.3.2
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      # With no replica, a record that is acknowledged must be on the disk.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      KAFKA_LOG_RETENTION_HOURS: "168" # the longest that the metrics worker may be away
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_HEAP_OPTS: -Xmx512m
    cap_drop: [ALL]
    volumes: ["kafka:/var/lib/kafka/data"]
    stop_grace_period: 60s
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 30s
      timeout: 20s
      start_period: 2m

  neo4j:
    <<: *service
    image: neo4j:5.26-community
    environment:
      NEO4J_AUTH_FILE: /run/secrets/neo4j_auth
      NEO4J_server_memory_heap_max__size: 1g
      NEO4J_server_memory_pagecache_size: 512m
      NEO4J_dbms_usage__report_enabled: "false"
    secrets: [neo4j_auth]
    ports: ["127.0.0.1:7474:7474", "127.0.0.1:7687:7687"] # for analysts
    volumes: ["neo4j:/data"]
    stop_grace_period: 2m
    healthcheck:
      test:
        - CMD-SHELL
        - NEO4J_PASSWORD=$$(cut -d/ -f2- /run/secrets/neo4j_auth) cypher-shell -u neo4j 'RETURN 1'
      interval: 30s
      timeout: 20s
      start_period: 2m

  ingest:
    <<: *worker
    command: [ingest, "/logs/${LOG_FILES:?copy example.env to .env}"]
    environment:
      <<: *settings
      FOOTFALL_PORT: "8421"
      FOOTFALL_SECRET_FILE: /run/secrets/secret
    secrets: [neo4j_password, secret]
    group_add: ["${LOG_GROUP:?copy example.env to .env}"]
    volumes:
      # The folder, since a mounted file would stay the old one after a rotation.
      - ${LOG_FOLDER:?copy example.env to .env}:/logs:ro
      - checkpoints:/var/lib/footfall

  metrics:
    <<: *worker
    command: [metrics]
    environment:
      <<: *settings
      FOOTFALL_PORT: "8422"
      FOOTFALL_DOCROOT: ${DOCROOT:+/site}
    secrets: [neo4j_password]
    volumes: ["${DOCROOT:-no-docroot}:/site:ro"]

  layout:
    <<: *worker
    command: [layout]
    environment:
      <<: *settings
      FOOTFALL_PORT: "8423"
    secrets: [neo4j_password]
    volumes: ["compiled:/var/cache/footfall"]

  viewer:
    <<: *worker
    command: [viewer]
    environment:
      <<: *settings
      FOOTFALL_PORT: "8420"
      FOOTFALL_READ_TOKEN_FILE: /run/secrets/read_token
      FOOTFALL_WRITE_TOKEN_FILE: /run/secrets/write_token
    secrets: [neo4j_password, read_token, write_token]
    ports: ["127.0.0.1:8420:8420"]
    volumes: ["compiled:/var/cache/footfall"]

  prometheus:
    <<: *service
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    command: [--config.file=/etc/prometheus/compose.yml, --storage.tsdb.path=/prometheus]
    cap_drop: [ALL]
    secrets: [read_token]
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
      interval: 15s
      start_period: 1m

  grafana:
    <<: *service
    profiles: [monitoring]
    image: grafana/grafana:12.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD__FILE: /run/secrets/grafana_password
      GF_ANALYTICS_REPORTING_ENABLED: "false"
    cap_drop: [ALL]
    secrets: [grafana_password]
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./grafana/provisioning:/etc/grafana/provisioning:ro
      - ./grafana/dashboards:/etc/grafana/dashboards:ro
      - grafana:/var/lib/grafana
    depends_on:
      prometheus: { condition: service_healthy }
    healthcheck:
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
      interval: 15s
      start_period: 1m

volumes:
  kafka:
  neo4j:
  checkpoints:
  compiled:
  no-docroot: # stays empty
  prometheus:
  grafana:

secrets: # written by ./make-secrets
  secret: { file: secrets/secret }
  neo4j_password: { file: secrets/neo4j_password }
  neo4j_auth: { file: secrets/neo4j_auth }
  read_token: { file: secrets/read_token }
  write_token: { file: secrets/write_token }
  grafana_password: { file: secrets/grafana_password }
