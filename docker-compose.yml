x-cluster: &cluster
  build:
    context: .
    args:
      PROJECT: .[cluster]
  profiles: [dask]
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
    environment:
      WAITORGO_API_KEYS: ${WAITORGO_API_KEYS:-}
      WAITORGO_DEFAULT_POLICY: ${WAITORGO_DEFAULT_POLICY:-}
      WAITORGO_OSRM_URL: ${WAITORGO_OSRM_URL:-}
      WAITORGO_WORKERS: ${WAITORGO_WORKERS:-}

  proxy:
    image: nginxinc/nginx-unprivileged:stable-alpine
    restart: unless-stopped
    ports: ["127.0.0.1:8000:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    depends_on:
      api:
        condition: service_healthy

  osrm:
    image: osrm/osrm-backend
    profiles: [osrm]
    command: osrm-routed --algorithm mld /data/region.osrm
    volumes: ["./osrm:/data"]

  scheduler:
    <<: *cluster
    command: dask scheduler --no-dashboard
    ports: ["127.0.0.1:8786:8786"]

  worker:
    <<: *cluster
    command: dask worker scheduler:8786 --nthreads 1
    deploy:
      replicas: 2
