# Compose loads this file as it is. The chart puts its release's labels in place of the job and deployment selectors.
# deploy/prometheus/alerts.test.yml tests each alert. A remedy goes in the description, since the chart drops comments.
groups:
  - name: streamcover
    rules:
      - alert: StreamcoverNoMembers
        expr: absent(streamcover_ready{job="streamcover"}) or max by (job, namespace) (streamcover_ready{job="streamcover"}) == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No member of {{ $labels.job }} is ready.
          description: >-
            Nothing reads the input, and nothing is lost while its topic retains it. If
            streamcover_restore_progress_ratio is rising, wait; members that are killed meanwhile need more memory.
            Otherwise fix what the last lines of a member's log name, or what `streamcover doctor` finds (a Job in the
            chart; see `helm get notes`).

      # One that crashes again and again has no metrics, so this starts from the scrape's own `up`.
      - alert: StreamcoverMemberNotReady
        expr: |
          (up{job="streamcover"} unless on (job, namespace, instance) streamcover_ready{job="streamcover"} == 1)
          and on (job, namespace) streamcover_ready{job="streamcover"} == 1
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} is not ready.'
          description: >-
            Others are, as in a stuck upgrade. If its streamcover_restore_progress_ratio is rising, wait. Otherwise fix
            what the last lines of its log name, or what `streamcover doctor` finds (a Job in the chart; see `helm get
            notes`). `helm rollback` undoes an upgrade.

      # From kube-state-metrics, which also knows of a pod that never got an address to scrape.
      - alert: StreamcoverRolloutStuck
        expr: kube_deployment_status_condition{deployment="streamcover", condition="Progressing", status="false"} == 1
        for: 1m
        labels:
          severity: warning
        annotations:
          summary: The rollout of {{ $labels.deployment }} is stuck.
          description: >-
            `kubectl describe pod` says why a new member cannot be placed or started, and its log why it is not ready.
            Fix the values and upgrade again, or run `helm rollback`.

      - alert: StreamcoverStalled
        expr: |
          (
            sum without (partition) (streamcover_input_lag_records{job="streamcover"}) > 0
            unless sum without (outcome) (rate(streamcover_input_records_total{job="streamcover"}[5m])) > 0
          ) or (
            sum without (partition) (streamcover_candidates_lag_records{job="streamcover"}) > 0
            unless sum without (outcome) (rate(streamcover_candidates_total{job="streamcover"}[5m])) > 0
          )
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} has records waiting and reads none.'
          description: >-
            Its log says what it waits for. Bring the schema registry or the broker back, and it goes on by itself. If
            its streamcover_paused is 1, look at the member that has streamcover_candidates_lag_records. If it waits for
            nothing, restart it, which is always safe.

      # Without the brokers a member cannot see its lag grow, so the alert above would stay quiet.
      - alert: StreamcoverRetrying
        expr: rate(streamcover_retries_total{job="streamcover"}[3m]) > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} keeps retrying ({{ $labels.cause }}).'
          description: >-
            Its log has the error, and a restart does not help. If the cause is unavailable, fix the broker, the
            registry or the network; `streamcover doctor` says which. If it is fenced, give the members more CPU, stop
            their restarts, or stop another deployment that has the same applicationId.

      - alert: StreamcoverLagRising
        expr: |
          sum by (job, namespace, application) (streamcover_input_lag_records{job="streamcover"}) > 10000
          and deriv(sum by (job, namespace, application) (streamcover_input_lag_records{job="streamcover"})[10m:1m]) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.application }} is {{ $value | humanize }} records behind, and falling further.'
          description: >-
            Add members, up to one for each input partition. If streamcover_paused is 1, a solver is the limit: more
            members help only with more groups, and a larger problem.epsilon, with a higher problem.revision, gives it
            less to do.

      # Only with demand.topic. Every solver reads all of it, so each member is judged by itself.
      # resets() counts the times that a lag fell.
      - alert: StreamcoverDemandBehind
        expr: |
          (
            sum without (partition) (streamcover_demand_lag_records{job="streamcover"}) > 0
            unless sum without (partition) (resets(streamcover_demand_lag_records{job="streamcover"}[10m])) > 0
          ) or (
            sum without (partition) (streamcover_demand_lag_records{job="streamcover"}) > 10000
            and deriv(sum without (partition) (streamcover_demand_lag_records{job="streamcover"})[10m:1m]) > 0
          )
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.instance }} is {{ $value | humanize }} records behind the demand, and is not catching up.'
          description: >-
            Its answers are for an older demand. If it reads nothing, its log says what it waits for. Otherwise give it
            more CPU or lower problem.effort. More members help only if it solves several groups.

      # The second clause of these two catches a counter that rose before its first scrape.
      - alert: StreamcoverDeadLetters
        expr: |
          sum by (job, namespace, application, reason) (
            increase(streamcover_dead_letters_total{job="streamcover"}[15m]) > 0
            or (
              streamcover_dead_letters_total{job="streamcover"} > 0
              unless last_over_time(streamcover_dead_letters_total{job="streamcover"}[1h] offset 15m)
            )
          )
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.application }} could not use some records ({{ $labels.reason }}).'
          description: >-
            They are whole in the dead-letter topic, with the cause in their headers. Fix the producer or the fields'
            mapping, or raise the limits for limit-exceeded and service.maxGroups for too-many-groups. Then send them to
            their topic again.

      # Only with service.onLostInput: continue. By default the members stop, and StreamcoverNoMembers fires.
      - alert: StreamcoverInputLost
        expr: |
          sum by (job, namespace, application) (
            increase(streamcover_lost_records_total{job="streamcover"}[15m]) > 0
            or (
              streamcover_lost_records_total{job="streamcover"} > 0
              unless last_over_time(streamcover_lost_records_total{job="streamcover"}[1h] offset 15m)
            )
          )
        labels:
          severity: critical
        annotations:
          summary: Kafka deleted input of {{ $labels.application }} before it was read.
          description: The answer takes no account of those records. Send them again, and raise the topic's retention.

      - alert: StreamcoverLimitHit
        expr: sum by (job, namespace, application) (streamcover_limited_groups{job="streamcover"}) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.application }} hit a memory limit in {{ $value }} of its groups.'
          description: >-
            Their answers are true, but may cost more than the guarantee allows. If the target is out of reach, lower
            it, with a higher problem.revision. Otherwise raise problem.maxStoredElements or problem.maxGuesses, stop
            the members and run `streamcover reset` (a Job in the chart; see `helm get notes`).

      # A table under steady change may never be settled, and its answers stay good as long as reviews finish. So this
      # waits for an hour in which none did. The subquery follows a group from one owner to the next.
      - alert: StreamcoverUnsettled
        expr: |
          count by (job, namespace, application) (
            time() - min by (job, namespace, application, group) (
              streamcover_unsettled_timestamp_seconds{job="streamcover"}
            ) > 45 * 60
            unless changes(
              max by (job, namespace, application, group) (streamcover_finished_reviews{job="streamcover"})[45m:1m]
            ) > 0
          )
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.application }} has been unsettled for an hour, in which no review has finished.'
          description: >-
            Its answers are true, but may cost more than the guarantee allows. A review needs every input partition and
            yields to live input, so fix any stalled member and any lag first. If streamcover_review_duration_seconds
            shows that reviews are just slow, add members, compact the input topic or shorten input.window.
