# Workers alone, for another host. See docs/operator/deployment.md.
name: optgrade-workers

services:
  worker:
    extends: {file: services.yml, service: optgrade-worker}
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        BASE_IMAGE: ${OPTGRADE_BASE_IMAGE:-python:3.11-slim}
    scale: ${OPTGRADE_WORKERS:-1}
    environment:
      DATABASE_URL: ${DATABASE_URL:?the address of the database}
      REDIS_URL: ${REDIS_URL:?the address of the broker}
