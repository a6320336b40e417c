# What docker-compose.yml and remote-worker.yml share. Paths are relative to this folder.
# Nothing here extends, or has the name of a service that extends it: Compose 2.24.0 to 2.24.5 take
# either for a circular reference.
x-environment: &environment
  # In memory, so the site's two secrets are throwaways in every service but web.
  OPTGRADE_DATA_DIR: /tmp/data
  OPTGRADE_LOG_LEVEL: ${OPTGRADE_LOG_LEVEL:-INFO}
  OPTGRADE_LTI_PRIVATE_HOSTS: ${OPTGRADE_LTI_PRIVATE_HOSTS:-}

services:
  optgrade: &optgrade
    image: ${OPTGRADE_IMAGE:-optgrade:local}
    # The name is nobody's in a registry: the image is always the one built here.
    pull_policy: never
    # Docker from a snap starts no container that has `init` or no-new-privileges.
    init: ${OPTGRADE_COMPOSE_HARDENING:-true}
    security_opt: ["no-new-privileges:${OPTGRADE_COMPOSE_HARDENING:-true}"]
    read_only: true
    tmpfs: ["/tmp:mode=1777"]
    cap_drop: [ALL]
    restart: unless-stopped
    logging:
      driver: json-file
      options: {max-size: 10m, max-file: "5"}
    environment: *environment

  optgrade-worker:
    <<: *optgrade
    command: [sh, /opt/optgrade/start-worker]
    security_opt:
      - no-new-privileges:${OPTGRADE_COMPOSE_HARDENING:-true}
      # SELinux keeps a labelled container from the engine's socket. Sandboxes keep their labels.
      - label=disable
    # The socket's owner, whichever group it has on this host. No capability comes with it.
    user: "0:0"
    stop_grace_period: 1m
    environment:
      <<: *environment
      C_FORCE_ROOT: "1"
      OPTGRADE_SANDBOX: docker
      OPTGRADE_CONCURRENCY: ${OPTGRADE_CONCURRENCY:-2}
      OPTGRADE_BASE_IMAGE: ${OPTGRADE_BASE_IMAGE:-}
      OPTGRADE_DOCKER_RUNTIME: ${OPTGRADE_DOCKER_RUNTIME:-}
      OPTGRADE_DOCKER_TRANSPORT: ${OPTGRADE_DOCKER_TRANSPORT:-auto}
      TMPDIR: ${OPTGRADE_WIRE_DIR:-/run/optgrade}
    volumes:
      - ${OPTGRADE_DOCKER_SOCKET:-/var/run/docker.sock}:/var/run/docker.sock
      # The engine looks for a sandbox's socket on the host, so the path is the same on both sides.
      - ${OPTGRADE_WIRE_DIR:-/run/optgrade}:${OPTGRADE_WIRE_DIR:-/run/optgrade}
      - ./wheels:/wheels:ro
    healthcheck:
      test: [CMD, python, /opt/optgrade/check_health.py, worker]
      interval: 15s
      timeout: 30s
      # The first start builds the sandbox image.
      start_period: 10m
