# The whole grader: `docker compose up --detach --wait`. See docs/operator/deployment.md.
name: optgrade

x-optgrade: &optgrade
  file: docker/services.yml
  service: optgrade

x-connections: &connections
  DATABASE_URL: postgres://optgrade@postgres/optgrade
  OPTGRADE_DATABASE_PASSWORD_FILE: /run/secrets/database/password
  REDIS_URL: redis://redis:6379/0
  OPTGRADE_BROKER_PASSWORD_FILE: /run/secrets/broker/password

# How builds reach a package index. worker/sandbox/docker/run_pip.py says why it goes as FTP_PROXY.
x-downloads: &downloads |
  http_proxy=${http_proxy:-${HTTP_PROXY:-}}
  https_proxy=${https_proxy:-${HTTPS_PROXY:-}}
  no_proxy=${no_proxy:-${NO_PROXY:-}}
  PIP_INDEX_URL=${PIP_INDEX_URL:-}
  PIP_EXTRA_INDEX_URL=${PIP_EXTRA_INDEX_URL:-}
  PIP_TRUSTED_HOST=${PIP_TRUSTED_HOST:-}
  PIP_CERT=/opt/optgrade/certificates

x-database-password: &database-password database-password:/run/secrets/database:ro
x-broker-password: &broker-password broker-password:/run/secrets/broker:ro

x-migrated: &migrated
  migrate: {condition: service_completed_successfully}
  redis: {condition: service_healthy}

x-store: &store
  restart: unless-stopped
  security_opt: ["no-new-privileges:${OPTGRADE_COMPOSE_HARDENING:-true}"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}
  depends_on:
    passwords: {condition: service_completed_successfully}

services:
  # Runs first, so it is the one service that builds the image.
  passwords:
    extends: *optgrade
    build:
      context: .
      dockerfile: docker/Dockerfile
      args:
        BASE_IMAGE: ${OPTGRADE_BASE_IMAGE:-python:3.11-slim}
        FTP_PROXY: *downloads
        ftp_proxy: *downloads
      network: ${OPTGRADE_BUILD_NETWORK:-default}
    command: [python, /opt/optgrade/make_passwords.py, /run/secrets]
    user: "0:0"
    restart: "no"
    network_mode: none
    volumes:
      - database-password:/run/secrets/database
      - broker-password:/run/secrets/broker

  postgres:
    <<: *store
    image: ${OPTGRADE_POSTGRES_IMAGE:-postgres:15}
    command: [postgres, -c, max_connections=200]
    shm_size: 256m
    stop_grace_period: 1m
    environment:
      # The default up to 17. From 18 on, the image refuses a volume here unless it is named.
      PGDATA: /var/lib/postgresql/data
      POSTGRES_USER: optgrade
      POSTGRES_DB: optgrade
      POSTGRES_PASSWORD_FILE: /run/secrets/database/password
    volumes:
      - database:/var/lib/postgresql/data
      - *database-password
    healthcheck:
      # Over TCP: the server that sets up a new database listens on the unix socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, optgrade]
      interval: 3s
      start_period: 2m

  redis:
    <<: *store
    image: ${OPTGRADE_REDIS_IMAGE:-redis:7}
    # Nothing is saved: the database records what waits, and the sweeper queues it again.
    command: [redis-server, /run/secrets/broker/redis.conf, --maxmemory-policy, noeviction, --save, ""]
    tmpfs: [/data]
    volumes: [*broker-password]
    healthcheck:
      test: [CMD-SHELL, "REDISCLI_AUTH=$$(cat /run/secrets/broker/password) redis-cli ping | grep -x PONG"]
      interval: 3s
      start_period: 30s

  migrate:
    extends: *optgrade
    command: [optgrade, manage, migrate, --no-input]
    restart: "no"
    environment:
      DATABASE_URL: postgres://optgrade@postgres/optgrade
      OPTGRADE_DATABASE_PASSWORD_FILE: /run/secrets/database/password
    volumes: [*database-password]
    depends_on:
      postgres: {condition: service_healthy}

  web:
    extends: *optgrade
    command: [optgrade, web, --bind, "0.0.0.0:8000", --processes, "${OPTGRADE_WEB_PROCESSES:-2}"]
    ports: ["127.0.0.1:${OPTGRADE_PORT:-8000}:8000"]
    stop_grace_period: 35s
    # Single sign-on and the other settings of the site reach this service alone.
    env_file: [{path: .env, required: false}]
    environment:
      <<: *connections
      OPTGRADE_DATA_DIR: /data
      OPTGRADE_PUBLIC_URL: ${OPTGRADE_PUBLIC_URL:-http://localhost:${OPTGRADE_PORT:-8000}}
    volumes:
      - site-secrets:/data
      - *database-password
      - *broker-password
    depends_on: *migrated
    healthcheck:
      test: [CMD, python, /opt/optgrade/check_health.py, web]
      interval: 10s
      timeout: 15s
      start_period: 2m

  worker:
    extends: {file: docker/services.yml, service: optgrade-worker}
    scale: ${OPTGRADE_WORKERS:-1}
    environment:
      <<: *connections
      OPTGRADE_DOWNLOADS: *downloads
    volumes: [*database-password, *broker-password]
    depends_on: *migrated

  sweeper:
    extends: *optgrade
    command: [optgrade, sweeper]
    # It mails the notices, so that the workers, which run students' code, need no mail password.
    environment:
      <<: *connections
      EMAIL_URL: ${EMAIL_URL:-}
      OPTGRADE_MAIL_FROM: ${OPTGRADE_MAIL_FROM:-}
      OPTGRADE_PUBLIC_URL: ${OPTGRADE_PUBLIC_URL:-http://localhost:${OPTGRADE_PORT:-8000}}
    volumes: [*database-password, *broker-password]
    depends_on: *migrated
    healthcheck:
      test: [CMD, python, /opt/optgrade/check_health.py, sweeper]
      interval: 15s
      timeout: 20s
      start_period: 1m

volumes:
  database:
  database-password:
  broker-password:
  site-secrets:
