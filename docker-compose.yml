# SURCO_API_KEYS=... POSTGRES_PASSWORD=... docker compose up --build --scale worker=4

x-surco: &surco
  build: .
  restart: unless-stopped
  init: true
  depends_on:
    database:
      condition: service_healthy

# The password stays out of the URL, where some characters would need escaping.
x-database: &database
  SURCO_DATABASE_URL: postgresql://surco@database/surco
  PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: surco
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, surco]
      interval: 2s
      retries: 30

  api:
    <<: *surco
    command: [serve, --no-worker]
    environment:
      <<: *database
      SURCO_API_KEYS: ${SURCO_API_KEYS:?choose one or more keys, separated by commas}
    ports:
      - ${SURCO_PUBLISH:-127.0.0.1:8000}:8000

  worker:
    <<: *surco
    command: [worker]
    environment: *database
    healthcheck:
      disable: true # It has no port. The API's /readyz and /metrics count the live workers.
    deploy:
      replicas: 2

volumes:
  database:
