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
                Nothing reads the input, and nothing is lost while its topic retains it. If
                streamcover_restore_progress_ratio is rising, wait; members that are killed meanwhile need more memory.
                Otherwise fix what the last lines of a member's log name, or what `streamcover doctor` finds (a Job in
                the chart; see `helm get notes`).

  - name: members run but none is ready
    interval: 1m
    input_series:
      - { series: 'streamcover_ready{job="streamcover", instance="a"}', values: 0x20 }
      - { series: 'streamcover_ready{job="streamcover", instance="b"}', values: 0x9 1x10 }
    alert_rule_test:
      - { alertname: StreamcoverNoMembers, eval_time: 8m, exp_alerts: *no-members }
      - { alertname: StreamcoverNoMembers, eval_time: 11m }

  - name: a new member keeps crashing, beside an old one and one that restores, until none is ready
    interval: 1m
    input_series:
      - { series: 'up{job="streamcover", instance="old"}', values: 1x20 }
      - { series: 'streamcover_ready{job="streamcover", instance="old"}', values: 1x15 0x5 }
      - { series: 'up{job="streamcover", instance="restores"}', values: 1x20 }
      - { series: 'streamcover_ready{job="streamcover", instance="restores"}', values: 0x8 1x6 0x5 }
      - { series: 'up{job="streamcover", instance="crashes"}', values: 0x4 1 0x15 }
      - { series: 'streamcover_ready{job="streamcover", instance="crashes"}', values: _x5 0 stale }
    alert_rule_test:
      - { alertname: StreamcoverMemberNotReady, eval_time: 9m }
      - alertname: StreamcoverMemberNotReady
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamcover, instance: crashes }
            exp_annotations:
              summary: crashes is not ready.
              description: >-
                Others are, as in a stuck upgrade. If its streamcover_restore_progress_ratio is rising, wait. Otherwise
                fix what the last lines of its log name, or what `streamcover doctor` finds (a Job in the chart; see
                `helm get notes`). `helm rollback` undoes an upgrade.
      - { alertname: StreamcoverMemberNotReady, eval_time: 18m }

  - name: a rollout passes its deadline
    interval: 1m
    input_series:
      - series: kube_deployment_status_condition{deployment="streamcover", condition="Progressing", status="false"}
        values: 0x9 1x5
      - series: kube_deployment_status_condition{deployment="streamcover", condition="Progressing", status="true"}
        values: 1x9 0x5
    alert_rule_test:
      - { alertname: StreamcoverRolloutStuck, eval_time: 9m }
      - alertname: StreamcoverRolloutStuck
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning, deployment: streamcover, condition: Progressing, status: 'false' }
            exp_annotations:
              summary: The rollout of streamcover is stuck.
              description: >-
                `kubectl describe pod` says why a new member cannot be placed or started, and its log why it is not
                ready. Fix the values and upgrade again, or run `helm rollback`.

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
                Its log says what it waits for. Bring the schema registry or the broker back, and it goes on by itself.
                If its streamcover_paused is 1, look at the member that has streamcover_candidates_lag_records. If it
                waits for nothing, restart it, which is always safe.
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
              description: >-
                Its log has the error, and a restart does not help. If the cause is unavailable, fix the broker, the
                registry or the network; `streamcover doctor` says which. If it is fenced, give the members more CPU,
                stop their restarts, or stop another deployment that has the same applicationId.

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
                Add members, up to one for each input partition. If streamcover_paused is 1, a solver is the limit: more
                members help only with more groups, and a larger problem.epsilon, with a higher problem.revision, gives
                it less to do.

  - name: the demand is unread or runs away, beside a member that keeps up
    interval: 1m
    input_series:
      - { series: 'streamcover_demand_lag_records{job="streamcover", instance="stuck", partition="0"}', values: 5x30 }
      - { series: 'streamcover_demand_lag_records{job="streamcover", instance="slow"}', values: 0+5000x30 }
      - { series: 'streamcover_demand_lag_records{job="streamcover", instance="busy"}', values: 9 5+1x7 5+1x7 5+1x7 }
    alert_rule_test:
      - { alertname: StreamcoverDemandBehind, eval_time: 14m }
      - alertname: StreamcoverDemandBehind
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: warning, job: streamcover, instance: stuck }
            exp_annotations:
              summary: stuck is 5 records behind the demand, and is not catching up.
              description: &demand-behind >-
                Its answers are for an older demand. If it reads nothing, its log says what it waits for. Otherwise give
                it more CPU or lower problem.effort. More members help only if it solves several groups.
          - exp_labels: { severity: warning, job: streamcover, instance: slow }
            exp_annotations:
              summary: slow is 100k records behind the demand, and is not catching up.
              description: *demand-behind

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
                the fields' mapping, or raise the limits for limit-exceeded and service.maxGroups for too-many-groups.
                Then send them to their topic again.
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
                Their answers are true, but may cost more than the guarantee allows. If the target is out of reach,
                lower it, with a higher problem.revision. Otherwise raise problem.maxStoredElements or
                problem.maxGuesses, stop the members and run `streamcover reset` (a Job in the chart; see `helm get
                notes`).

  - name: one group waits for a review through a takeover, until one finishes
    interval: 1m
    input_series:
      - series: streamcover_unsettled_timestamp_seconds{job="streamcover", application="depots", group="north", instance="a"}
        values: 0x29 stale
      - series: streamcover_finished_reviews{job="streamcover", application="depots", group="north", instance="a"}
        values: 2x29 stale
      - series: streamcover_unsettled_timestamp_seconds{job="streamcover", application="depots", group="north", instance="b"}
        values: _x32 0x70
      - series: streamcover_finished_reviews{job="streamcover", application="depots", group="north", instance="b"}
        values: _x32 2x47 3x22
      - series: streamcover_unsettled_timestamp_seconds{job="streamcover", application="depots", group="south", instance="a"}
        values: 0x100
      - series: streamcover_finished_reviews{job="streamcover", application="depots", group="south", instance="a"}
        values: 0+1x100
    alert_rule_test:
      - { alertname: StreamcoverUnsettled, eval_time: 59m }
      - alertname: StreamcoverUnsettled
        eval_time: 62m
        exp_alerts: &unsettled
          - exp_labels: { severity: warning, job: streamcover, application: depots }
            exp_annotations:
              summary: depots has been unsettled for an hour, in which no review has finished.
              description: >-
                Its answers are true, but may cost more than the guarantee allows. A review needs every input partition
                and yields to live input, so fix any stalled member and any lag first. If
                streamcover_review_duration_seconds shows that reviews are just slow, add members, compact the input
                topic or shorten input.window.
      - { alertname: StreamcoverUnsettled, eval_time: 79m, exp_alerts: *unsettled }
      - { alertname: StreamcoverUnsettled, eval_time: 82m }

  - name: steady change never settles, and slow reviews finish until they stop
    interval: 1m
    input_series:
      - series: streamcover_unsettled_timestamp_seconds{job="streamcover", application="depots", group="north", instance="a"}
        values: 0x99 stale
      - series: streamcover_finished_reviews{job="streamcover", application="depots", group="north", instance="a"}
        values: 0x49 1x49 stale
      - series: streamcover_unsettled_timestamp_seconds{job="streamcover", application="depots", group="north", instance="b"}
        values: _x100 0x120
      - series: streamcover_finished_reviews{job="streamcover", application="depots", group="north", instance="b"}
        values: _x100 2x49 3x70
    alert_rule_test:
      - { alertname: StreamcoverUnsettled, eval_time: 62m }
      - { alertname: StreamcoverUnsettled, eval_time: 99m }
      - { alertname: StreamcoverUnsettled, eval_time: 115m }
      - { alertname: StreamcoverUnsettled, eval_time: 149m }
      - { alertname: StreamcoverUnsettled, eval_time: 205m }
      - { alertname: StreamcoverUnsettled, eval_time: 212m, exp_alerts: *unsettled }

  - name: a table that was long settled changes, and is settled again in time
    interval: 1m
    input_series:
      - series: streamcover_unsettled_timestamp_seconds{job="streamcover", application="depots", group="north", instance="a"}
        values: _x100 6000x49 stale
      - series: streamcover_finished_reviews{job="streamcover", application="depots", group="north", instance="a"}
        values: 4x149 5x30
    alert_rule_test:
      - { alertname: StreamcoverUnsettled, eval_time: 99m }
      - { alertname: StreamcoverUnsettled, eval_time: 149m }
      - { alertname: StreamcoverUnsettled, eval_time: 170m }
