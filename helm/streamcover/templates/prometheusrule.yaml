{{- if .Values.prometheusRule.enabled }}
{{- $scraped := printf "job=%q, namespace=%q" (include "streamcover.fullname" .) .Release.Namespace -}}
{{- $selector := .Values.prometheusRule.selector | default $scraped -}}
{{- $deployment := printf "deployment=%q, namespace=%q" (include "streamcover.fullname" .) .Release.Namespace }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
    {{- with .Values.prometheusRule.additionalLabels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
spec:
  {{- .Files.Get "files/alerts.yml" | replace "deployment=\"streamcover\"" $deployment | replace "job=\"streamcover\"" $selector | fromYaml | toYaml | nindent 2 }}
{{- end }}
