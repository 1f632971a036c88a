# Server mode. docs/server.md says which settings go in .env.
name: ecotriage

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["data:/data"]
  # Passes on any other ECOTRIAGE_ setting, such as the mail server or a limit.
  env_file: [{path: .env, required: false}]
  environment:
    ECOTRIAGE_URL: ${ECOTRIAGE_URL:?set it to the address that people will use}
    ECOTRIAGE_SECRET_KEY: ${ECOTRIAGE_SECRET_KEY:?set it to a long random text}
    DATABASE_URL: postgres://ecotriage:${POSTGRES_PASSWORD:?set it to a random text}@postgres:5432/ecotriage
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it to a random text}@redis:6379/0
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-checked: &checked
  interval: 20s
  timeout: 20s
  start_period: 60s

services:
  migrate:
    <<: *app
    command: [ecotriage, manage, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *app
    # No keep-alive: a request that arrives just as gunicorn closes an idle connection is dropped.
    command: [gunicorn, ecotriage.wsgi, "--bind=0.0.0.0:8000", --workers=2, --threads=4, --timeout=120, --keep-alive=0]
    # For the proxy that does HTTPS, and no one else.
    ports: ["127.0.0.1:${ECOTRIAGE_PORT:-8000}:8000"]
    healthcheck:
      <<: *checked
      test: [CMD, python, -c, "import http.client as h; c = h.HTTPConnection('127.0.0.1:8000'); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]

  worker:
    <<: *app
    command: [celery, --app=ecotriage.celery, worker, --queues=runs, --hostname=worker@%h, --pool=solo, --without-gossip, --without-mingle, --without-heartbeat]
    deploy:
      replicas: ${ECOTRIAGE_WORKERS:-2}
    stop_grace_period: 1m
    healthcheck:
      <<: *checked
      test: [CMD, ecotriage, manage, check_pulse, runs]

  housekeeping:
    <<: *app
    command: [celery, --app=ecotriage.celery, worker, --queues=housekeeping, --hostname=housekeeping@%h, --pool=solo, --without-gossip, --without-mingle, --without-heartbeat]
    healthcheck:
      <<: *checked
      test: [CMD, ecotriage, manage, check_pulse, housekeeping]

  beat:
    <<: *app
    command: [celery, --app=ecotriage.celery, beat]
    healthcheck:
      <<: *checked
      test: [CMD, ecotriage, manage, check_pulse, tick]

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: ecotriage
      POSTGRES_DB: ecotriage
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it to a random text}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *checked
      # Over TCP, since the server that runs during first set-up listens only on its socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=ecotriage]

  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    command: [redis-server, --maxmemory-policy, noeviction, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD:?set it to a random text}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it to a random text}
    volumes: ["redis:/data"]
    healthcheck:
      <<: *checked
      test: [CMD, redis-cli, -e, -p, "6379", ping]

volumes:
  data:
  postgres:
  redis:
