# promtool test rules deploy/prometheus/alerts.test.yml
# Each case has a series that must fire beside one that must not. Samples are a minute apart.
rule_files:
  - ../../helm/streamcover/files/alerts.yml
evaluation_interval: 1m

tests:
  - name: every member is gone
    interval: 1m
    input_series:
      - { series: 'streamcover_ready{job="streamcover", instance="a"}', values: 1x5 stale }
      - { series: 'streamcover_ready{job="streamcover", instance="b"}', values: 1x15 stale }
    alert_rule_test:
      - { alertname: StreamcoverNoMembers, eval_time: 15m }
      - { alertname: StreamcoverNoMembers, eval_time: 20m }
      - alertname: StreamcoverNoMembers
        eval_time: 22m
        exp_alerts: &no-members
          - exp_labels: { severity: critical, job: streamcover }
            exp_annotations:
              summary: No member of streamcover is ready.
              description: >-
                Nothing reads the input. The last lines of a member's log name the cause, and `streamcover doctor`
                checks the configuration and the connection.

  - name: members run but none is ready
    interval: 1m
    input_series:
      - { series: 'streamcover_ready{job="streamcover", instance="a"}', values: 0x20 }
      - { series: 'streamcover_ready{job="streamcover", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: StreamcoverNoMembers, eval_time: 8m, exp_alerts: *no-members }
      - { alertname: StreamcoverNoMembers, eval_time: 11m }

  - name: a screen and a solver stall, beside a busy member and an idle one
    interval: 1m
    input_series:
      - { series: 'streamcover_input_lag_records{job="streamcover", instance="screen", partition="0"}', values: 7x20 }
      - series: streamcover_input_records_total{job="streamcover", instance="screen", outcome="forwarded"}
        values: 0+10x5 50x15
      - series: streamcover_candidates_lag_records{job="streamcover", instance="solver", partition="0"}
        values: 7x20
      - {
          series: 'streamcover_candidates_total{job="streamcover", instance="solver", outcome="stored"}',
          values: 0+10x5 50x15,
        }
      - { series: 'streamcover_input_lag_records{job="streamcover", instance="busy", partition="1"}', values: 900x20 }
      - {
          series: 'streamcover_input_records_total{job="streamcover", instance="busy", outcome="forwarded"}',
          values: 5x20,
        }
      - series: streamcover_input_records_total{job="streamcover", instance="busy", outcome="turned-down"}
        values: 0+1000x20
      - {
          series: 'streamcover_candidates_lag_records{job="streamcover", instance="busy", partition="1"}',
          values: 9x20,
        }
      - { series: 'streamcover_candidates_total{job="streamcover", instance="busy", outcome="stored"}', values: 0+9x20 }
      - { series: 'streamcover_input_lag_records{job="streamcover", instance="idle", partition="2"}', values: 0x20 }
      - {
          series: 'streamcover_input_records_total{job="streamcover", instance="idle", outcome="forwarded"}',
          values: 5x20,
        }
    alert_rule_test:
      - { alertname: StreamcoverStalled, eval_time: 12m }
      - alertname: StreamcoverStalled
        eval_time: 17m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamcover, instance: screen }
            exp_annotations:
              summary: screen has records waiting and reads none.
              description: &stalled >-
                Its log says what it waits for: the schema registry, a broker or a solver. It goes on by itself once
                that is back.
          - exp_labels: { severity: critical, job: streamcover, instance: solver }
            exp_annotations:
              summary: solver has records waiting and reads none.
              description: *stalled

  - name: a long outage, beside a short one
    interval: 1m
    input_series:
      - { series: 'streamcover_retries_total{job="streamcover", instance="a", cause="unavailable"}', values: 0+4x20 }
      - { series: 'streamcover_retries_total{job="streamcover", instance="a", cause="fenced"}', values: 0+4x3 12x17 }
    alert_rule_test:
      - { alertname: StreamcoverRetrying, eval_time: 9m }
      - alertname: StreamcoverRetrying
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: critical, job: streamcover, instance: a, cause: unavailable }
            exp_annotations:
              summary: a keeps retrying (unavailable).
              description: Its log has the error. Fix the broker, the registry or the network; a restart does not help.

  - name: lag rises, beside a backlog that drains and a lag that is small
    interval: 1m
    input_series:
      - series: streamcover_input_lag_records{job="streamcover", application="rising", partition="0"}
        values: 0+2500x30
      - series: streamcover_input_lag_records{job="streamcover", application="rising", partition="1"}
        values: 0+2500x30
      - series: streamcover_input_lag_records{job="streamcover", application="draining", partition="0"}
        values: 900000-5000x30
      - {
          series: 'streamcover_input_lag_records{job="streamcover", application="small", partition="0"}',
          values: 0+10x30,
        }
    alert_rule_test:
      - { alertname: StreamcoverLagRising, eval_time: 15m }
      - alertname: StreamcoverLagRising
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamcover, application: rising }
            exp_annotations:
              summary: rising is 100k records behind, and falling further.
              description: >-
                Add members, up to one for each input partition. If streamcover_paused is 1, a solver is the limit, and
                more members help only with more groups.

  - name: dead letters before the first scrape, and later
    interval: 1m
    input_series:
      - series: streamcover_dead_letters_total{job="streamcover", application="depots", reason="invalid-json"}
        # The gap is a few failed scrapes, which must not look like a new series.
        values: 3x19 stale _x8 3x30 4x30
      - {
          series: 'streamcover_dead_letters_total{job="streamcover", application="depots", reason="null-value"}',
          values: 0x90,
        }
    alert_rule_test:
      - alertname: StreamcoverDeadLetters
        eval_time: 1m
        exp_alerts: &dead-letters
          - exp_labels: { severity: warning, job: streamcover, application: depots, reason: invalid-json }
            exp_annotations:
              summary: depots could not use some records (invalid-json).
              description: >-
                They are whole in the dead-letter topic, with the cause in their headers. Fix the producer or
                input.fields, then send them to the input topic again.
      - { alertname: StreamcoverDeadLetters, eval_time: 40m }
      - { alertname: StreamcoverDeadLetters, eval_time: 62m, exp_alerts: *dead-letters }
      - { alertname: StreamcoverDeadLetters, eval_time: 80m }

  - name: input lost before the first scrape, and later
    interval: 1m
    input_series:
      - { series: 'streamcover_lost_records_total{job="streamcover", application="depots"}', values: 500x29 800x30 }
      - { series: 'streamcover_lost_records_total{job="streamcover", application="whole"}', values: 0x60 }
    alert_rule_test:
      - alertname: StreamcoverInputLost
        eval_time: 1m
        exp_alerts: &input-lost
          - exp_labels: { severity: critical, job: streamcover, application: depots }
            exp_annotations:
              summary: Kafka deleted input of depots before it was read.
              description: The answer takes no account of those records. Send them again, and raise the topic's retention.
      - { alertname: StreamcoverInputLost, eval_time: 25m }
      - { alertname: StreamcoverInputLost, eval_time: 32m, exp_alerts: *input-lost }

  - name: groups on two members hit a limit
    interval: 1m
    input_series:
      - {
          series: 'streamcover_limited_groups{job="streamcover", application="depots", instance="a"}',
          values: 0x4 2x15,
        }
      - {
          series: 'streamcover_limited_groups{job="streamcover", application="depots", instance="b"}',
          values: 0x4 1x15,
        }
      - { series: 'streamcover_limited_groups{job="streamcover", application="roomy", instance="c"}', values: 0x20 }
    alert_rule_test:
      - { alertname: StreamcoverLimitHit, eval_time: 4m }
      - alertname: StreamcoverLimitHit
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamcover, application: depots }
            exp_annotations:
              summary: depots hit a memory limit in 3 of its groups.
              description: >-
                Their answers are true, but may cost more than the guarantee allows. Check that the target is within
                reach, or raise problem.maxStoredElements or problem.maxGuesses, then reset.
