# See docs/operators/install.md. No secret has a default: copy .env.example to .env first.
name: jiaoge

x-settings: &settings
  SECRET_KEY: ${SECRET_KEY:?set it in .env}
  DATABASE_URL: postgres://jiaoge@postgres:5432/jiaoge
  PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
  PGCONNECT_TIMEOUT: "10"
  REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
  JIAOGE_SITE_URL: ${JIAOGE_SITE_URL:?set it in .env}
  EMAIL_URL: ${EMAIL_URL:?set it in .env}
  JIAOGE_FROM_EMAIL: ${JIAOGE_FROM_EMAIL:?set it in .env}
  JIAOGE_ALERT_EMAIL: ${JIAOGE_ALERT_EMAIL:?set it in .env}
  JIAOGE_METRICS_TOKEN: ${JIAOGE_METRICS_TOKEN:-}
  JIAOGE_PROXIES: ${JIAOGE_PROXIES:-1}
  JIAOGE_ALIVE_FILE: /tmp/alive

x-jiaoge: &jiaoge
  build: .
  # Any other setting of docs/operators/operations.md can go there too.
  env_file: .env
  environment: *settings
  volumes: [data:/data]
  read_only: true
  tmpfs: [/tmp]
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-service: &service
  <<: *jiaoge
  restart: unless-stopped
  stop_grace_period: 2m
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}
  # Beat touches this file at each tick that it sends, a worker at each that it takes, and the watch at each look.
  healthcheck:
    test: [CMD-SHELL, 'find "$$JIAOGE_ALIVE_FILE" -mmin -3 | grep -q .']
    interval: 30s
    start_period: 1m

services:
  postgres:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    shm_size: 256mb
    # The default is for spinning disks, and makes lists read whole tables.
    command: [postgres, -c, random_page_cost=1.1]
    environment:
      POSTGRES_USER: jiaoge
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, jiaoge]
      interval: 5s
      retries: 24

  # It keeps nothing on disk: the database knows what is due, so a lost queue loses no work.
  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  migrate:
    <<: *jiaoge
    command: [jiaoge, migrate, --no-input]
    volumes: [data:/data, backups:/backups]
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *service
    command: [granian, --interface, asginl, --respawn-failed-workers, --log-level, warning, "portal.asgi:application"]
    environment:
      <<: *settings
      GRANIAN_HOST: 0.0.0.0
      GRANIAN_PORT: "8000"
      GRANIAN_WORKERS: ${JIAOGE_WEB_PROCESSES:-4}
      PROMETHEUS_MULTIPROC_DIR: /tmp
    ports: ["127.0.0.1:${JIAOGE_PORT:-8000}:8000"]
    healthcheck:
      test:
        - CMD-SHELL
        - python -c "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:$$GRANIAN_PORT/healthz')"
      interval: 15s
      start_period: 1m

  worker:
    <<: *service
    command: [celery, --app, portal.celery, --quiet, worker, --queues, celery, --concurrency, "3"]

  pdf-worker:
    <<: *service
    command: [celery, --app, portal.celery, --quiet, worker, --queues, pdfs, --concurrency, "2", --hostname, "pdfs@%h"]

  beat:
    <<: *service
    command: [celery, --app, portal.celery, --quiet, beat]

  watch:
    <<: *service
    command: [jiaoge, watch]

volumes:
  postgres:
  data:
  backups:
