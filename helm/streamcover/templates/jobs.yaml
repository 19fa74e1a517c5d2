{{- /* Patterns for `kubectl create job --from`, which needs no running member. They never start by themselves. */ -}}
{{- range $command, $flags := dict "doctor" list "reset" (list "--yes") }}
---
apiVersion: batch/v1
kind: CronJob
metadata:
  name: {{ include "streamcover.nameOf" (list $ $command) }}
  namespace: {{ $.Release.Namespace | quote }}
  labels:
    {{- include "streamcover.labels" $ | nindent 4 }}
spec:
  suspend: true
  # 31 February, in case someone resumes it.
  schedule: 0 0 31 2 *
  jobTemplate:
    spec:
      backoffLimit: 0
      activeDeadlineSeconds: 600
      ttlSecondsAfterFinished: 86400
      template:
        metadata:
          labels:
            {{- $labels := set (include "streamcover.releaseLabels" $ | fromYaml) "app.kubernetes.io/component" "job" }}
            {{- merge $labels $.Values.podLabels | toYaml | nindent 12 }}
          {{- with $.Values.podAnnotations }}
          annotations:
            {{- toYaml . | nindent 12 }}
          {{- end }}
        spec:
          restartPolicy: Never
          {{- with $.Values.affinity.nodeAffinity }}
          affinity:
            nodeAffinity:
              {{- toYaml . | nindent 14 }}
          {{- end }}
          {{- include "streamcover.pod" $ | nindent 10 }}
              args: {{ concat (list $command "--config" "config/streamcover.yaml") $flags | toJson }}
{{- end }}
