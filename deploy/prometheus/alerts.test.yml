# promtool test rules alerts.test.yml
# Each test has series that must fire, beside ones that must not.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a worker that stays down fires, and a restart does not
    interval: 1m
    input_series:
      - { series: 'up{job="footfall-ingest",instance="a"}', values: 0x10 }
      - { series: 'up{job="footfall-layout",instance="b"}', values: 1 1 1 1 0 0 1 1 }
      - { series: 'up{job="other",instance="c"}', values: 0x10 }
    alert_rule_test:
      - { alertname: FootfallWorkerDown, eval_time: 2m, exp_alerts: [] }
      - alertname: FootfallWorkerDown
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: critical, job: footfall-ingest, instance: a }
            exp_annotations:
              summary: "footfall-ingest at a cannot be scraped."

  - name: each worker that is no target is named
    interval: 1m
    input_series:
      - { series: 'up{job="footfall-ingest"}', values: 1x20 }
      - { series: 'up{job="footfall-viewer"}', values: 1x20 }
      - { series: 'up{job="footfall-metrics"}', values: 1 1 stale }
    alert_rule_test:
      - { alertname: FootfallWorkerMissing, eval_time: 4m, exp_alerts: [] }
      - alertname: FootfallWorkerMissing
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, job: footfall-metrics }
            exp_annotations:
              summary: "No footfall-metrics is running."
          - exp_labels: { severity: critical, job: footfall-layout }
            exp_annotations:
              summary: "No footfall-layout is running."

  - name: the part that cannot work is named
    interval: 1m
    input_series:
      - { series: 'footfall_ready{job="j",instance="a",part="store"}', values: 0x10 }
      - { series: 'footfall_ready{job="j",instance="a",part="text"}', values: 1x10 }
    alert_rule_test:
      - { alertname: FootfallNotReady, eval_time: 4m, exp_alerts: [] }
      - alertname: FootfallNotReady
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, job: j, instance: a, part: store }
            exp_annotations:
              summary: "j at a is not ready: store."

  - name: many restarts fire, and one does not
    interval: 1m
    input_series:
      - { series: 'process_start_time_seconds{job="footfall-layout",instance="a"}', values: 0+60x10 }
      - { series: 'process_start_time_seconds{job="footfall-layout",instance="b"}', values: 0x4 300x5 }
    alert_rule_test:
      - alertname: FootfallRestarting
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, job: footfall-layout, instance: a }
            exp_annotations:
              summary: "footfall-layout at a keeps restarting."

  - name: records lost fire for an hour, even if the counter was never zero
    interval: 1m
    input_series:
      - { series: 'footfall_records_lost_total{site="at-start"}', values: _x5 7x200 }
      - { series: 'footfall_records_lost_total{site="later"}', values: 0x90 7x110 }
      - { series: 'footfall_records_lost_total{site="never"}', values: 0x200 }
    alert_rule_test:
      - alertname: FootfallRecordsLost
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, site: at-start }
            exp_annotations:
              summary: "Kafka deleted records of at-start before they were read."
      - alertname: FootfallRecordsLost
        eval_time: 100m
        exp_alerts:
          - exp_labels: { severity: critical, site: later }
            exp_annotations:
              summary: "Kafka deleted records of later before they were read."
      - { alertname: FootfallRecordsLost, eval_time: 170m, exp_alerts: [] }

  - name: dead letters fire for an hour, even if the counter was never zero
    interval: 1m
    input_series:
      - { series: 'footfall_dead_letters_total{site="at-start"}', values: _x5 7x200 }
      - { series: 'footfall_dead_letters_total{site="later"}', values: 0x90 7x110 }
      - { series: 'footfall_dead_letters_total{site="never"}', values: 0x200 }
    alert_rule_test:
      - alertname: FootfallDeadLetters
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, site: at-start }
            exp_annotations:
              summary: "Records of at-start were set aside as unusable."
      - alertname: FootfallDeadLetters
        eval_time: 100m
        exp_alerts:
          - exp_labels: { severity: warning, site: later }
            exp_annotations:
              summary: "Records of later were set aside as unusable."
      - { alertname: FootfallDeadLetters, eval_time: 170m, exp_alerts: [] }

  - name: a share of unparseable lines fires, unless it is small or the lines are few
    interval: 1m
    input_series:
      - { series: 'footfall_lines_total{site="s",instance="a",outcome="kept"}', values: 0+75x40 }
      - { series: 'footfall_lines_total{site="s",instance="a",outcome="unparseable"}', values: 0+25x40 }
      - { series: 'footfall_lines_total{site="s",instance="b",outcome="kept"}', values: 0+9000x40 }
      - { series: 'footfall_lines_total{site="s",instance="b",outcome="unparseable"}', values: 0+25x40 }
      - { series: 'footfall_lines_total{site="s",instance="c",outcome="unparseable"}', values: 0+1x40 }
    alert_rule_test:
      - alertname: FootfallUnparseableLines
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, site: s, instance: a }
            exp_annotations:
              summary: "25% of the lines of s at a are in no known format."

  - name: the page limit fires while it drops requests
    interval: 1m
    input_series:
      - { series: 'footfall_lines_total{site="s",instance="a",outcome="too_many_pages"}', values: 0+5x10 50x40 }
      - { series: 'footfall_lines_total{site="s",instance="a",outcome="kept"}', values: 0+5x50 }
    alert_rule_test:
      - alertname: FootfallPageLimitReached
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: warning, site: s }
            exp_annotations:
              summary: "Requests for new pages of s are being dropped."
      - { alertname: FootfallPageLimitReached, eval_time: 40m, exp_alerts: [] }

  - name: low text coverage fires once it lasts
    interval: 1m
    input_series:
      - { series: 'footfall_text_coverage_ratio{site="low"}', values: 0.2x130 }
      - { series: 'footfall_text_coverage_ratio{site="high"}', values: 0.9x130 }
    alert_rule_test:
      - { alertname: FootfallLowTextCoverage, eval_time: 1h, exp_alerts: [] }
      - alertname: FootfallLowTextCoverage
        eval_time: 125m
        exp_alerts:
          - exp_labels: { severity: info, site: low }
            exp_annotations:
              summary: "Only 20% of the views of low are of pages with text."

  - name: unread bytes fire if they grow or stand still, and not if they shrink
    interval: 1m
    input_series:
      - { series: 'footfall_bytes_behind{site="s",instance="growing"}', values: 60000000+1000000x30 }
      - { series: 'footfall_bytes_behind{site="s",instance="stuck"}', values: 60000000x30 }
      - { series: 'footfall_bytes_behind{site="s",instance="shrinking"}', values: 900000000-1000000x30 }
      - { series: 'footfall_bytes_behind{site="s",instance="small"}', values: 0+1000x30 }
    alert_rule_test:
      - alertname: FootfallBytesBehind
        eval_time: 25m
        exp_alerts:
          - exp_labels: { severity: warning, site: s, instance: growing }
            exp_annotations:
              summary: "Ingest at growing is not catching up with s."
          - exp_labels: { severity: warning, site: s, instance: stuck }
            exp_annotations:
              summary: "Ingest at stuck is not catching up with s."

  - name: lag is summed over a site's workers, and does not fire while it shrinks
    interval: 1m
    input_series:
      - { series: 'footfall_consumer_lag{site="s",instance="a"}', values: 60+1x30 }
      - { series: 'footfall_consumer_lag{site="s",instance="b"}', values: 60x30 }
      - { series: 'footfall_consumer_lag{site="shrinking",instance="c"}', values: 9000-100x30 }
      - { series: 'footfall_consumer_lag{site="small",instance="d"}', values: 0+1x30 }
    alert_rule_test:
      - { alertname: FootfallLagGrowing, eval_time: 10m, exp_alerts: [] }
      - alertname: FootfallLagGrowing
        eval_time: 25m
        exp_alerts:
          - exp_labels: { severity: warning, site: s }
            exp_annotations:
              summary: "The metrics workers are not catching up with s."

  - name: a recomputation fires only if it makes no progress
    interval: 1m
    input_series:
      - { series: 'footfall_stale_days{site="stuck"}', values: 4x90 }
      - { series: 'footfall_stale_days{site="busy"}', values: 365-1x90 }
      - { series: 'footfall_stale_days{site="done"}', values: 0x90 }
    alert_rule_test:
      - alertname: FootfallRecomputeStuck
        eval_time: 80m
        exp_alerts:
          - exp_labels: { severity: warning, site: stuck }
            exp_annotations:
              summary: "4 days of stuck still wait to be recomputed."

  - name: an hour without new data fires
    interval: 1m
    input_series:
      - { series: 'footfall_data_age_seconds{site="silent"}', values: 0+60x80 }
      - { series: 'footfall_data_age_seconds{site="live"}', values: 2x80 }
    alert_rule_test:
      - { alertname: FootfallStaleData, eval_time: 55m, exp_alerts: [] }
      - alertname: FootfallStaleData
        eval_time: 70m
        exp_alerts:
          - exp_labels: { severity: warning, site: silent }
            exp_annotations:
              summary: "Nothing new has been stored for silent for over an hour."

  - name: an old drawing fires only if its data is newer
    interval: 1m
    input_series:
      - { series: 'footfall_data_age_seconds{site="live"}', values: 2x40 }
      - { series: 'footfall_layout_age_seconds{site="live",view="tree"}', values: 0+60x40 }
      - { series: 'footfall_layout_age_seconds{site="live",view="concepts"}', values: 3x40 }
      - { series: 'footfall_data_age_seconds{site="quiet"}', values: 5+60x40 }
      - { series: 'footfall_layout_age_seconds{site="quiet",view="tree"}', values: 0+60x40 }
    alert_rule_test:
      - { alertname: FootfallStaleLayout, eval_time: 20m, exp_alerts: [] }
      - alertname: FootfallStaleLayout
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning, site: live, view: tree }
            exp_annotations:
              summary: "The tree drawing of live is behind its data."

  - name: a drawing that keeps failing fires, and one failure does not
    interval: 1m
    input_series:
      - { series: 'footfall_layout_failures_total{site="s",view="tree"}', values: 0+1x30 }
      - { series: 'footfall_layout_failures_total{site="s",view="concepts"}', values: 0x14 1x15 }
    alert_rule_test:
      - alertname: FootfallLayoutFailing
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, site: s, view: tree }
            exp_annotations:
              summary: "The tree drawing of s keeps failing."

  - name: the viewer's own errors fire, and its clients' do not
    interval: 1m
    input_series:
      - { series: 'footfall_http_requests_total{instance="a",status="200"}', values: 0+30x30 }
      - { series: 'footfall_http_requests_total{instance="a",status="500"}', values: 0+10x30 }
      - { series: 'footfall_http_requests_total{instance="b",status="404"}', values: 0+10x30 }
    alert_rule_test:
      - alertname: FootfallViewerErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, instance: a }
            exp_annotations:
              summary: "The viewer at a fails 25% of its requests."
