# Laid over docker-compose.yml, lets workers on other hosts reach the database and the broker.
services:
  postgres:
    ports: ["${OPTGRADE_SHARED_ADDRESS:?the address of this host on a private network}:${OPTGRADE_DATABASE_PORT:-5432}:5432"]
  redis:
    ports: ["${OPTGRADE_SHARED_ADDRESS:?the address of this host on a private network}:${OPTGRADE_BROKER_PORT:-6379}:6379"]
