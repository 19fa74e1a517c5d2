{{- define "streamcover.applicationId" -}}
{{- .Values.config.applicationId | default .Release.Name -}}
{{- end -}}

{{/* The configuration file. Its paths are relative to its own folder, /app/config. */}}
{{- define "streamcover.config" -}}
{{- $config := deepCopy .Values.config -}}
{{- $_ := set $config "applicationId" (include "streamcover.applicationId" .) -}}
{{- $_ = set $config "problem" ($config.problem | default (dict "objective" "coverage" "target" 1000)) -}}
{{- $_ = set $config.http "page" .Values.page.enabled -}}
{{- $tls := dict -}}
{{- if .Values.secrets.ca.existingSecret -}}
  {{- $_ = set $tls "caFile" "../secrets/ca/ca.crt" -}}
{{- end -}}
{{- if .Values.secrets.clientCertificate.existingSecret -}}
  {{- $_ = set $tls "certFile" "../secrets/client/tls.crt" -}}
  {{- $_ = set $tls "keyFile" "../secrets/client/tls.key" -}}
{{- end -}}
{{- if $tls -}}
  {{- $_ = set $config.kafka "tls" (merge $tls ($config.kafka.tls | default dict)) -}}
{{- end -}}
{{- toYaml $config -}}
{{- end -}}

{{/* Takes a list: the variable, the Secret and its key. */}}
{{- define "streamcover.secretVariable" }}
- name: {{ index . 0 }}
  valueFrom:
    secretKeyRef:
      name: {{ index . 1 | quote }}
      key: {{ index . 2 | quote }}
{{- end -}}

{{- define "streamcover.env" -}}
{{- with .Values.secrets.sasl }}
{{- if .existingSecret }}
{{- if not (dig "kafka" "sasl" "username" "" $.Values.config) }}
{{- include "streamcover.secretVariable" (list "STREAMCOVER_KAFKA_SASL_USERNAME" .existingSecret .usernameKey) }}
{{- end }}
{{- include "streamcover.secretVariable" (list "STREAMCOVER_KAFKA_SASL_PASSWORD" .existingSecret .passwordKey) }}
{{- end }}
{{- end }}
{{- with .Values.secrets.schemaRegistry }}
{{- if .existingSecret }}
{{- include "streamcover.secretVariable" (list "STREAMCOVER_SCHEMA_REGISTRY_USERNAME" .existingSecret .usernameKey) }}
{{- include "streamcover.secretVariable" (list "STREAMCOVER_SCHEMA_REGISTRY_PASSWORD" .existingSecret .passwordKey) }}
{{- end }}
{{- end }}
{{- with .Values.page }}
{{- if .enabled }}
{{- include "streamcover.secretVariable" (list "STREAMCOVER_HTTP_TOKEN" .existingSecret .tokenKey) }}
{{- end }}
{{- end }}
{{- with .Values.extraEnv }}
{{ toYaml . }}
{{- end }}
{{- end -}}
