{{/* Takes a list: the variable, the Secret, its key, and whether the key may be missing. */}}
{{- define "streamcover.secretVariable" }}
- name: STREAMCOVER_{{ index . 0 }}
  valueFrom:
    secretKeyRef:
      name: {{ index . 1 | quote }}
      key: {{ index . 2 | quote }}
      {{- if index . 3 }}
      optional: true
      {{- end }}
{{- end -}}

{{/*
The MiB of Node's heap, or nothing without a memory limit. The rest of the limit is for buffers, typed arrays and Node
itself, which need 256 MiB, or half of a small limit.
*/}}
{{- define "streamcover.heapMiB" -}}
{{- $limit := .Values.resources | default dict | dig "limits" dict | default dict | dig "memory" "" -}}
{{- if and $limit .Values.heapPercent -}}
  {{- $units := dict "" 1 "m" 1e-3 "k" 1e3 "M" 1e6 "G" 1e9 "T" 1e12 "Ki" 0x400 "Mi" 0x100000 "Gi" 0x40000000 "Ti" 0x10000000000 -}}
  {{- $unit := regexFind "[A-Za-z]*$" (toString $limit) -}}
  {{- if not (hasKey $units $unit) -}}
    {{- fail (printf "resources.limits.memory is %v: give it in Mi or Gi, such as 2Gi" $limit) -}}
  {{- end -}}
  {{- $mib := divf (mulf (toString $limit | trimSuffix $unit) (get $units $unit)) 0x100000 | int64 -}}
  {{- min (div (mul $mib .Values.heapPercent) 100) (max (sub $mib 256) (div $mib 2)) -}}
{{- end -}}
{{- end -}}

{{- define "streamcover.env" -}}
{{- with .Values.secrets.sasl }}
{{- if .existingSecret }}
{{- $isNamed := include "streamcover.namesUser" $ }}
{{- if eq (include "streamcover.mechanism" $) "oauthbearer" }}
{{- if not $isNamed }}
{{- include "streamcover.secretVariable" (list "KAFKA_SASL_CLIENT_ID" .existingSecret (.clientIdKey | default "clientId") false) }}
{{- end }}
{{- include "streamcover.secretVariable" (list "KAFKA_SASL_CLIENT_SECRET" .existingSecret (.clientSecretKey | default "clientSecret") false) }}
{{- else }}
{{- if not $isNamed }}
{{- include "streamcover.secretVariable" (list "KAFKA_SASL_USERNAME" .existingSecret .usernameKey (eq .usernameKey "username")) }}
{{- end }}
{{- include "streamcover.secretVariable" (list "KAFKA_SASL_PASSWORD" .existingSecret .passwordKey false) }}
{{- end }}
{{- end }}
{{- end }}
{{- with .Values.secrets.schemaRegistry }}
{{- if .existingSecret }}
{{- $oauth := ($.Values.config.schemaRegistry).oauth }}
{{- if $oauth }}
{{- if not (or $oauth.clientId $oauth.clientIdFile) }}
{{- include "streamcover.secretVariable" (list "SCHEMA_REGISTRY_OAUTH_CLIENT_ID" .existingSecret (.clientIdKey | default "clientId") false) }}
{{- end }}
{{- include "streamcover.secretVariable" (list "SCHEMA_REGISTRY_OAUTH_CLIENT_SECRET" .existingSecret (.clientSecretKey | default "clientSecret") false) }}
{{- else }}
{{- include "streamcover.secretVariable" (list "SCHEMA_REGISTRY_USERNAME" .existingSecret .usernameKey false) }}
{{- include "streamcover.secretVariable" (list "SCHEMA_REGISTRY_PASSWORD" .existingSecret .passwordKey false) }}
{{- end }}
{{- end }}
{{- end }}
{{- with .Values.page }}
{{- if .enabled }}
{{- include "streamcover.secretVariable" (list "HTTP_TOKEN" .existingSecret .tokenKey false) }}
{{- end }}
{{- end }}

{{- /* The user's own NODE_OPTIONS come after the heap's size, so they are kept, and may override it. */}}
{{- $others := .Values.extraEnv }}
{{- with include "streamcover.heapMiB" . }}
  {{- $own := dict "value" (empty $.Values.extraEnvFrom | ternary "" "$(NODE_OPTIONS)") }}
  {{- range $others }}
    {{- if eq .name "NODE_OPTIONS" }}{{ $own = . }}{{ end }}
  {{- end }}
  {{- if not $own.valueFrom }}
    {{- $options := printf "--max-old-space-size=%s %s" . ($own.value | default "") | trim }}
    {{- $others = append (without $others $own) (dict "name" "NODE_OPTIONS" "value" $options) }}
  {{- end }}
{{- end }}
{{- with $others }}
{{ toYaml . }}
{{- end }}
{{- end -}}
