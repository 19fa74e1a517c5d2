apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
data:
  streamcover.yaml: |
    {{- include "streamcover.config" . | nindent 4 }}
  {{- range $name, $text := .Values.files }}
  {{ toJson $name }}: {{ toJson $text }}
  {{- end }}
