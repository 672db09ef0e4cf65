# Prometheus rules. docs/operations.md says what to do about each.
groups:
  - name: waitorgo
    rules:
      - alert: WaitorgoDown
        expr: absent(up{job="waitorgo"} == 1)
        for: 2m
      - alert: WaitorgoFailing
        expr: >
          sum(rate(waitorgo_requests_total{route=~"/decide|/today", status=~"5.."}[10m]))
          > 0.02 * sum(rate(waitorgo_requests_total{route=~"/decide|/today"}[10m]))
        for: 5m
      - alert: WaitorgoCutShort
        expr: >
          sum(rate(waitorgo_decisions_total{status="time_limit"}[30m]))
          > 0.1 * sum(rate(waitorgo_decisions_total[30m]))
        for: 15m
      - alert: WaitorgoBadRequests
        # A waiting depot asks every ten minutes, so its fault keeps this up, and a single slip does not.
        expr: >
          sum(rate(waitorgo_requests_total{route="/decide", status=~"400|401|413|415|422"}[11m])) > 0
          or sum(rate(waitorgo_parcels_set_aside_total[11m])) > 0
        for: 15m
