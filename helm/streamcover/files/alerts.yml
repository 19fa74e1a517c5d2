# Compose loads this file as it is. The chart puts its release's labels in place of the job selector.
# deploy/prometheus/alerts.test.yml tests each alert.
groups:
  - name: streamcover
    rules:
      # If streamcover_restore_progress_ratio is rising, wait. Members that are killed while they restore need more
      # memory. Nothing is lost while the input is within its topic's retention.
      - alert: StreamcoverNoMembers
        expr: absent(streamcover_ready{job="streamcover"}) or max by (job, namespace) (streamcover_ready{job="streamcover"}) == 0
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: No member of {{ $labels.job }} is ready.
          description: >-
            Nothing reads the input. The last lines of a member's log name the cause, and `streamcover doctor` checks
            the configuration and the connection.

      # If its streamcover_paused is 1, look at the member that has streamcover_candidates_lag_records. If it waits for
      # nothing, restart it, which is always safe.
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
            Its log says what it waits for: the schema registry, a broker or a solver. It goes on by itself once that
            is back.

      # Without the brokers a member cannot see its lag grow, so the alert above would stay quiet.
      # With the cause `fenced` it keeps losing its partitions: look for members that restart or are starved of CPU, and
      # for another deployment with the same applicationId.
      - alert: StreamcoverRetrying
        expr: rate(streamcover_retries_total{job="streamcover"}[3m]) > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: '{{ $labels.instance }} keeps retrying ({{ $labels.cause }}).'
          description: Its log has the error. Fix the broker, the registry or the network; a restart does not help.

      # Where one solver is the limit, a larger problem.epsilon gives it less to do.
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
            Add members, up to one for each input partition. If streamcover_paused is 1, a solver is the limit, and
            more members help only with more groups.

      # The second clause of these two catches a counter that rose before its first scrape.
      # The reasons limit-exceeded and too-many-groups call for a higher input.limits or service.maxGroups.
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
            They are whole in the dead-letter topic, with the cause in their headers. Fix the producer or
            input.fields, then send them to the input topic again.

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
            Their answers are true, but may cost more than the guarantee allows. Check that the target is within
            reach, or raise problem.maxStoredElements or problem.maxGuesses, then reset.
