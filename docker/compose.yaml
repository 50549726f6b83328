# Copy example.env to .env and fill it in, then: docker compose up -d
name: dripbench

services:
  station:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: unless-stopped
    stop_grace_period: 30s
    ports:
      - "8420:8420"
    environment:
      DRIPBENCH_ALLOW_HOST: ${STATION_ADDRESS:?set STATION_ADDRESS in .env}
      DRIPBENCH_MQTT: mqtt://rig@mosquitto:1883
      DRIPBENCH_MQTT_PASSWORD: ${MQTT_PASSWORD:?set MQTT_PASSWORD in .env}
      DRIPBENCH_SERIAL: ${RIG_DEVICE:+/dev/rig}
      DRIPBENCH_DB: ${POSTGRES_PASSWORD:+postgresql://dripbench@postgres/dripbench}
      PGPASSWORD: ${POSTGRES_PASSWORD:-}
    devices:
      - ${RIG_DEVICE:-/dev/null}:/dev/rig
    group_add:
      - ${RIG_GROUP:-dialout}
    volumes:
      - station:/data
    depends_on:
      mosquitto:
        condition: service_started
      postgres:
        condition: service_healthy
        required: false

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    user: mosquitto
    entrypoint: ["sh", "/mosquitto/config/start.sh"]
    ports:
      - "1883:1883"
    environment:
      MQTT_PASSWORD: ${MQTT_PASSWORD:?set MQTT_PASSWORD in .env}
    volumes:
      - ./mosquitto:/mosquitto/config:ro

  postgres:
    image: postgres:17
    profiles: [postgresql]
    restart: unless-stopped
    environment:
      POSTGRES_USER: dripbench
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}  # without one, the image does not start
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=dripbench"]
      interval: 5s
      retries: 20

volumes:
  station:
  postgres:
