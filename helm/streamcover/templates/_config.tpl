{{- define "streamcover.applicationId" -}}
{{- .Values.config.applicationId | default .Release.Name -}}
{{- end -}}

{{/* The service reads a choice in any letter case, and with or without hyphens and underscores. */}}
{{- define "streamcover.folded" -}}
{{- regexReplaceAll "[\\s_-]" (toString . | lower) "" -}}
{{- end -}}

{{- define "streamcover.mechanism" -}}
{{- include "streamcover.folded" (.Values.config.kafka.sasl | default dict | dig "mechanism" "") -}}
{{- end -}}

{{/* The configuration file. Its paths are relative to its own folder, /app/config. */}}
{{- define "streamcover.config" -}}
{{- $config := deepCopy .Values.config -}}
{{- $secrets := .Values.secrets -}}
{{- $_ := set $config "applicationId" (include "streamcover.applicationId" .) -}}
{{- $_ = set $config "problem" ($config.problem | default (dict "objective" "coverage" "target" 1000)) -}}
{{- $_ = set $config.http "page" .Values.page.enabled -}}

{{- $tls := $config.kafka.tls -}}
{{- $hasTls := or (not (kindIs "invalid" $tls)) $secrets.ca.existingSecret $secrets.clientCertificate.existingSecret -}}
{{- if not (kindIs "map" $tls) -}}
  {{- $tls = kindIs "invalid" $tls | ternary dict (dict "enabled" $tls) -}}
{{- end -}}
{{- if $secrets.ca.existingSecret -}}
  {{- $_ = set $tls "caFile" "../secrets/ca/ca.crt" -}}
{{- end -}}
{{- if $secrets.clientCertificate.existingSecret -}}
  {{- $_ = set $tls "certFile" "../secrets/client/tls.crt" -}}
  {{- $_ = set $tls "keyFile" "../secrets/client/tls.key" -}}
{{- end -}}
{{- if $hasTls -}}
  {{- $_ = set $config.kafka "tls" $tls -}}
{{- end -}}

{{- /* Strimzi names a user's Secret after the user, and leaves the name out of it. The Secret's own key overrides this. */ -}}
{{- if and $secrets.sasl.existingSecret (not (include "streamcover.namesUser" .)) (ne (include "streamcover.mechanism" .) "oauthbearer") -}}
  {{- $_ = set $config.kafka.sasl "username" $secrets.sasl.existingSecret -}}
{{- end -}}
{{- /* toYaml drops the last line break, which may belong to a value. */ -}}
{{- toYaml $config }}
{{ end -}}

{{/* Empty unless the values say who signs in to Kafka. */}}
{{- define "streamcover.namesUser" -}}
{{- $sasl := .Values.config.kafka.sasl | default dict -}}
{{- or $sasl.username $sasl.usernameFile $sasl.clientId $sasl.clientIdFile "" -}}
{{- end -}}

{{/* The contents of the ConfigMap. Only plain UTF-8 survives as YAML text, so any other file goes in as bytes. */}}
{{- define "streamcover.files" -}}
{{- $binary := dict -}}
data:
  streamcover.yaml: |
    {{- include "streamcover.config" . | trim | nindent 4 }}
  {{- range $name, $content := .Values.files }}
  {{- if regexMatch "[^\\t\\n\\r -~\\x{A0}-\\x{D7FF}]" $content }}
  {{- $_ := set $binary $name (b64enc $content) }}
  {{- else }}
  {{ toJson $name }}: {{ toJson $content }}
  {{- end }}
  {{- end }}
{{- range $name, $encoded := .Values.binaryFiles }}
  {{- $_ := set $binary $name (nospace $encoded) }}
{{- end }}
{{- with $binary }}
binaryData: {{ toJson . }}
{{- end }}
{{- end -}}

{{- define "streamcover.checksum" -}}
{{- include "streamcover.files" . | sha256sum -}}
{{- end -}}

{{- define "streamcover.configMapName" -}}
{{- include "streamcover.fullname" . }}-{{ include "streamcover.checksum" . | trunc 10 -}}
{{- end -}}

{{/* The ConfigMap that the Deployment names before this upgrade, as JSON. It is empty where Helm cannot ask the cluster. */}}
{{- define "streamcover.liveConfigMap" -}}
{{- $found := dict -}}
{{- $live := lookup "apps/v1" "Deployment" .Release.Namespace (include "streamcover.fullname" .) -}}
{{- range dig "spec" "template" "spec" "volumes" list $live -}}
  {{- if and (eq .name "config") .configMap -}}
    {{- $found = lookup "v1" "ConfigMap" $.Release.Namespace .configMap.name -}}
  {{- end -}}
{{- end -}}
{{- toJson $found -}}
{{- end -}}
