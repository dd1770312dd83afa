# A store's worker. docs/store-worker.md says how to fill in the .env beside this file.
name: tillhouse-store

services:
  worker:
    image: tillhouse
    build: { context: .., dockerfile: docker/Dockerfile }
    command: [worker, --site, "${TILLHOUSE_SITE:?set it in .env}"]
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    # Docker's default keeps every line, and an outage writes many.
    logging: { driver: json-file, options: { max-size: 20m, max-file: "5" } }
    # A worker finishes the documents that it has begun.
    stop_grace_period: 130s
    environment:
      DATABASE_URL: ${DATABASE_URL:?set it in .env}
      REDIS_URL: ${REDIS_URL:?set it in .env}
      TILLHOUSE_ENCRYPTION_KEY: ${TILLHOUSE_ENCRYPTION_KEY:?set it in .env}
      TILLHOUSE_DATABASE_CONNECTIONS: "${TILLHOUSE_DATABASE_CONNECTIONS:-3}"
    volumes:
      - home:/var/lib/tillhouse
      # For ca.pem, if the URLs name it.
      - ./tls:/etc/tillhouse/tls:ro
    # The printer's link is then /dev/ttyFiscal1. Add a line for each further port.
    # The long form takes a name with colons, as those in /dev/serial/by-path are.
    devices:
      - { source: "${SERIAL_PORT:?set it in .env}", target: /dev/ttyFiscal1, permissions: rw }
    group_add: ["${SERIAL_GROUP:?set it in .env to the number that stat -L -c %g PORT prints}"]
    healthcheck:
      test: [CMD, tillhouse, doctor, --site, "${TILLHOUSE_SITE:?set it in .env}", --only, this-worker, --only, ports]
      interval: 60s
      timeout: 30s
      start_period: 60s

volumes:
  home:
