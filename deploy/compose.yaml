# Not tested: see docs/production.md.
name: menuplanning

x-product: &product
  build: { context: .., dockerfile: deploy/Dockerfile }
  restart: unless-stopped
  environment:
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY}
    DATABASE_URL: postgresql://menuplanning:${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}@database/menuplanning
    MENUPLANNING_URL: ${MENUPLANNING_URL:-}
    MENUPLANNING_TRUSTED_PROXY: ${MENUPLANNING_TRUSTED_PROXY:-}
    EMAIL_URL: ${EMAIL_URL:-}
    EMAIL_FROM: ${EMAIL_FROM:-}
  depends_on:
    migrate: { condition: service_completed_successfully }

services:
  database:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: menuplanning
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes: [database:/var/lib/postgresql/data]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username menuplanning
      interval: 3s
  migrate:
    <<: *product
    command: migrate
    restart: "no"
    depends_on:
      database: { condition: service_healthy }
  web:
    <<: *product
    command: serve --host 0.0.0.0 --no-worker --no-migrate
    ports: ["127.0.0.1:8000:8000"]
  worker:
    <<: *product
    entrypoint: [sh, -c, "menuplanning solve --warm-up && exec menuplanning qcluster"]

volumes:
  database:
