x-cluster: &cluster
  build:
    context: .
    args:
      PROJECT: .[cluster]
  profiles: [dask]
  init: true
  restart: unless-stopped
  healthcheck:
    disable: true

services:
  api:
    build: .
    init: true
    restart: unless-stopped
    stop_grace_period: 30s
    deploy:
      replicas: 2
      resources:
        limits:
          # (WAITORGO_WORKERS + 3) times WAITORGO_WORKER_MEMORY_MB, and 1 GB for the server and the fork server.
          memory: ${API_MEMORY_LIMIT:-13g}
    environment:
      WAITORGO_API_KEYS: ${WAITORGO_API_KEYS:-}
      WAITORGO_CALIBRATION: ${WAITORGO_CALIBRATION:-}
      WAITORGO_DATA_DIR: ${WAITORGO_DATA_DIR:-}
      WAITORGO_DEFAULT_POLICY: ${WAITORGO_DEFAULT_POLICY:-}
      WAITORGO_GEOCODER: ${WAITORGO_GEOCODER:-}
      WAITORGO_GEOCODER_KEY: ${WAITORGO_GEOCODER_KEY:-}
      WAITORGO_GEOCODER_RATE: ${WAITORGO_GEOCODER_RATE:-}
      WAITORGO_GEOCODER_TIMEOUT_SECONDS: ${WAITORGO_GEOCODER_TIMEOUT_SECONDS:-}
      WAITORGO_GEOCODER_URL: ${WAITORGO_GEOCODER_URL:-}
      WAITORGO_OSRM_TIMEOUT_SECONDS: ${WAITORGO_OSRM_TIMEOUT_SECONDS:-}
      WAITORGO_OSRM_URL: ${WAITORGO_OSRM_URL:-}
      WAITORGO_QUEUE_SECONDS: ${WAITORGO_QUEUE_SECONDS:-}
      WAITORGO_QUEUE_SIZE: ${WAITORGO_QUEUE_SIZE:-}
      WAITORGO_REPLAY_SECONDS: ${WAITORGO_REPLAY_SECONDS:-}
      WAITORGO_STALL_SECONDS: ${WAITORGO_STALL_SECONDS:-}
      WAITORGO_TILES_CREDIT: ${WAITORGO_TILES_CREDIT:-}
      WAITORGO_TILES_URL: ${WAITORGO_TILES_URL:-}
      WAITORGO_WORKER_MEMORY_MB: ${WAITORGO_WORKER_MEMORY_MB:-}
      WAITORGO_WORKERS: ${WAITORGO_WORKERS:-}
    # WAITORGO_CALIBRATION names a file in here, such as /calibration/week.json.
    volumes: ["./calibration:/calibration:ro"]

  proxy:
    image: nginxinc/nginx-unprivileged:stable-alpine
    restart: unless-stopped
    ports: ["127.0.0.1:8000:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      api:
        condition: service_healthy

  osrm:
    image: ghcr.io/project-osrm/osrm-backend:v26.10.0-debian
    profiles: [osrm]
    restart: unless-stopped
    command: osrm-routed --algorithm mld /data/region.osrm
    volumes: ["./osrm:/data"]

  # It imports the same extract at its first start, and keeps the database in its volume.
  nominatim:
    image: mediagis/nominatim:5.1
    profiles: [geocoder]
    restart: unless-stopped
    shm_size: 1gb
    environment:
      PBF_PATH: /data/region.osm.pbf
    volumes: ["./osrm:/data:ro", "nominatim:/var/lib/postgresql/16/main"]

  scheduler:
    <<: *cluster
    command: dask scheduler --no-dashboard
    ports: ["127.0.0.1:8786:8786"]

  worker:
    <<: *cluster
    command: dask worker scheduler:8786 --nthreads 1
    deploy:
      replicas: 2

volumes:
  nominatim:
