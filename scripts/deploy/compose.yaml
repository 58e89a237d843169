# Orrery on Redis, with a mail catcher: docker compose -p orrery -f scripts/deploy/compose.yaml up --build
# Play at http://localhost:8080, and read the login codes at http://localhost:8025.

services:
  orrery:
    build:
      context: ../..
      dockerfile: scripts/deploy/Dockerfile
    restart: unless-stopped
    stop_grace_period: 35s
    ports: ["127.0.0.1:8080:8080"]
    environment:
      ORRERY_STORE_URL: redis://redis:6379
      ORRERY_ADMIN_EMAILS: admin@example.test
      MAIL_SMTP_ADDR: mail:1025
      MAIL_SMTP_TLS: none
      MAIL_SMTP_FROM_EMAIL: orrery@example.test
    depends_on:
      redis: { condition: service_healthy }
      mail: { condition: service_started }

  redis:
    image: redis:7
    restart: unless-stopped
    command: ["redis-server", "--appendonly", "yes", "--appendfsync", "always", "--maxmemory-policy", "noeviction"]
    volumes: ["redis:/data"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s

  mail:
    image: axllent/mailpit:latest
    restart: unless-stopped
    ports: ["127.0.0.1:8025:8025"]

volumes:
  redis:
