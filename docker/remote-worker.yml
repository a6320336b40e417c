# Workers alone, for another host. See docs/operator/deployment.md.
name: optgrade-workers

# How builds reach a package index. worker/sandbox/docker/run_pip.py says why it goes as FTP_PROXY.
x-downloads: &downloads |
  http_proxy=${http_proxy:-${HTTP_PROXY:-}}
  https_proxy=${https_proxy:-${HTTPS_PROXY:-}}
  no_proxy=${no_proxy:-${NO_PROXY:-}}
  PIP_INDEX_URL=${PIP_INDEX_URL:-}
  PIP_EXTRA_INDEX_URL=${PIP_EXTRA_INDEX_URL:-}
  PIP_TRUSTED_HOST=${PIP_TRUSTED_HOST:-}
  PIP_CERT=/opt/optgrade/certificates

services:
  worker:
    extends: {file: services.yml, service: optgrade-worker}
    build:
      context: ..
      dockerfile: docker/Dockerfile
      args:
        BASE_IMAGE: ${OPTGRADE_BASE_IMAGE:-python:3.11-slim}
        FTP_PROXY: *downloads
        ftp_proxy: *downloads
      network: ${OPTGRADE_BUILD_NETWORK:-default}
    scale: ${OPTGRADE_WORKERS:-1}
    environment:
      OPTGRADE_DOWNLOADS: *downloads
      DATABASE_URL: ${DATABASE_URL:?the address of the database}
      REDIS_URL: ${REDIS_URL:?the address of the broker}
