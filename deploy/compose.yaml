# A whole site on one machine; see docs/deployment.md. Needs Docker Compose 2.24 or later.
name: sildata

x-service: &service
  restart: unless-stopped
  logging:
    driver: local

x-sildata: &sildata
  <<: *service
  image: sildata
  pull_policy: never
  env_file: .env
  environment:
    SILDATA_URL: ${SILDATA_URL:?set it in deploy/.env}
    SILDATA_SECRET_KEY: ${SILDATA_SECRET_KEY:?set it in deploy/.env}
    DATABASE_URL: postgresql://sildata:${POSTGRES_PASSWORD:?set it in deploy/.env}@postgres/sildata
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in deploy/.env}@redis/0
  volumes:
    - home:/var/lib/sildata
    # For SILDATA_CA_FILE.
    - ./ca:/etc/sildata/ca:ro
  init: true
  read_only: true
  tmpfs:
    - /tmp
  cap_drop:
    - ALL
  security_opt:
    - no-new-privileges:true
  stop_grace_period: 30s
  # Not on Redis: edits are saved without it.
  depends_on:
    migrate:
      condition: service_completed_successfully

x-checks: &checks
  interval: 10s
  timeout: 5s
  retries: 6
  start_period: 60s

services:
  migrate:
    <<: *sildata
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: sildata migrate
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *sildata
    command: sildata run-part web --host 0.0.0.0
    healthcheck:
      <<: *checks
      test:
        - CMD
        - python
        - -c
        - import http.client as h; c = h.HTTPConnection("127.0.0.1", 8000); c.request("GET", "/health/"); assert c.getresponse().status == 200

  worker:
    <<: *sildata
    command: sildata run-part worker
    healthcheck: &heartbeat
      interval: 60s
      timeout: 30s
      start_period: 60s
      test:
        - CMD
        - sildata
        - shell
        - --no-imports
        - -c
        - import socket; from sildata.site.status.parts import parts; assert socket.gethostname() in {p.host for p in parts() if p.alive}

  beat:
    <<: *sildata
    command: sildata run-part beat
    # The status page knows a part by its host name, which must outlast the container.
    hostname: beat
    healthcheck: *heartbeat

  postgres:
    <<: *service
    image: postgres:15
    environment:
      POSTGRES_USER: sildata
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256m
    healthcheck:
      <<: *checks
      # Over TCP, since the server that first sets the database up answers on the socket.
      test: pg_isready --host 127.0.0.1 --username sildata

  redis:
    <<: *service
    image: redis:7
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in deploy/.env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD}
    healthcheck:
      <<: *checks
      test: redis-cli ping | grep -q PONG

  proxy:
    <<: *service
    image: nginx:stable
    command:
      - sh
      - -c
      # A container may get a new address at each start, so nginx keeps asking Docker's name server for it.
      - >-
        sed 's/127.0.0.1:8000;/web:8000; resolver 127.0.0.11 valid=2s ipv6=off;/' /sildata.conf
        > /etc/nginx/conf.d/default.conf && exec nginx -g 'daemon off;'
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./nginx.conf:/sildata.conf:ro
      - ./tls:/etc/sildata/tls:ro
    depends_on:
      web:
        condition: service_healthy
        # So that an upgrade also brings in its nginx.conf.
        restart: true
    healthcheck:
      <<: *checks
      test: curl --fail --silent --insecure https://127.0.0.1/health/

volumes:
  database:
  home:
