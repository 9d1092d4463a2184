# docs/operations/README.md says what to do about each. alerts.test.yml has their tests.
groups:
  - name: footfall-workers
    rules:
      - alert: FootfallWorkerDown
        expr: up{job=~"footfall-.+"} == 0
        for: 3m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} cannot be scraped."

      # With service discovery, a worker that stops is no target any more.
      - alert: FootfallWorkerMissing
        expr: |
          absent(up{job="footfall-ingest"}) or absent(up{job="footfall-metrics"})
          or absent(up{job="footfall-layout"}) or absent(up{job="footfall-viewer"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "No {{ $labels.job }} is running."

      - alert: FootfallNotReady
        expr: footfall_ready == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} is not ready: {{ $labels.part }}."

      - alert: FootfallRestarting
        expr: changes(process_start_time_seconds{job=~"footfall-.+"}[30m]) > 3
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} keeps restarting."

  - name: footfall-counts
    rules:
      # A loss is found as a worker starts, so the counter may never be seen at zero, and
      # increase() alone would miss it.
      - alert: FootfallRecordsLost
        expr: |
          sum by (site) (
            increase(footfall_records_lost_total[1h]) > 0
            or (footfall_records_lost_total > 0 unless footfall_records_lost_total offset 1h)
          )
        labels: { severity: critical }
        annotations:
          summary: "Kafka deleted records of {{ $labels.site }} before they were read."

      - alert: FootfallDeadLetters
        expr: |
          sum by (site) (
            increase(footfall_dead_letters_total[1h]) > 0
            or (footfall_dead_letters_total > 0 unless footfall_dead_letters_total offset 1h)
          )
        labels: { severity: warning }
        annotations:
          summary: "Records of {{ $labels.site }} were set aside as unusable."

      # By worker, so that one web server's new format does not hide among the others' lines.
      - alert: FootfallUnparseableLines
        expr: |
          sum by (site, instance) (rate(footfall_lines_total{outcome="unparseable"}[15m]))
          / sum by (site, instance) (rate(footfall_lines_total[15m])) > 0.05
          and sum by (site, instance) (increase(footfall_lines_total[15m])) > 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: >-
            {{ $value | humanizePercentage }} of the lines of {{ $labels.site }}
            at {{ $labels.instance }} are in no known format.

      - alert: FootfallPageLimitReached
        expr: sum by (site) (rate(footfall_lines_total{outcome="too_many_pages"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: "Requests for new pages of {{ $labels.site }} are being dropped."

      - alert: FootfallLowTextCoverage
        expr: max by (site) (footfall_text_coverage_ratio) < 0.5
        for: 2h
        labels: { severity: info }
        annotations:
          summary: >-
            Only {{ $value | humanizePercentage }} of the views of {{ $labels.site }}
            are of pages with text.

  - name: footfall-freshness
    rules:
      # A backlog that shrinks needs nobody.
      - alert: FootfallBytesBehind
        expr: footfall_bytes_behind > 50e6 and deriv(footfall_bytes_behind[10m]) >= 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Ingest at {{ $labels.instance }} is not catching up with {{ $labels.site }}."

      - alert: FootfallLagGrowing
        expr: |
          sum by (site) (footfall_consumer_lag) > 100
          and deriv(sum by (site) (footfall_consumer_lag)[10m:1m]) >= 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The metrics workers are not catching up with {{ $labels.site }}."

      - alert: FootfallRecomputeStuck
        expr: max by (site) (footfall_stale_days > 0 and deriv(footfall_stale_days[30m]) >= 0)
        for: 1h
        labels: { severity: warning }
        annotations:
          summary: "{{ $value }} days of {{ $labels.site }} still wait to be recomputed."

      # Raise this for a site that has hours without a visitor.
      - alert: FootfallStaleData
        expr: min by (site) (footfall_data_age_seconds) > 3600
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Nothing new has been stored for {{ $labels.site }} for over an hour."

      # An old drawing is right as long as its data is no newer.
      - alert: FootfallStaleLayout
        expr: |
          min by (site, view) (footfall_layout_age_seconds) > 900
          > on (site) group_left min by (site) (footfall_data_age_seconds) + 30
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.view }} drawing of {{ $labels.site }} is behind its data."

      - alert: FootfallLayoutFailing
        expr: sum by (site, view) (increase(footfall_layout_failures_total[10m])) > 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The {{ $labels.view }} drawing of {{ $labels.site }} keeps failing."

      - alert: FootfallViewerErrors
        expr: |
          sum by (instance) (rate(footfall_http_requests_total{status=~"5.."}[10m]))
          / sum by (instance) (rate(footfall_http_requests_total[10m])) > 0.05
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: >-
            The viewer at {{ $labels.instance }} fails {{ $value | humanizePercentage }}
            of its requests.
