global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts select this job by name.
  - job_name: streamcover
    static_configs:
      - targets: ['member-1:9464', 'member-2:9464']
