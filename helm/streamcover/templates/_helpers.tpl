{{- define "streamcover.name" -}}
{{- .Values.nameOverride | default .Chart.Name | trunc 63 | trimSuffix "-" -}}
{{- end -}}

{{- define "streamcover.fullname" -}}
{{- $name := include "streamcover.name" . -}}
{{- $joined := contains $name .Release.Name | ternary .Release.Name (printf "%s-%s" .Release.Name $name) -}}
{{- .Values.fullnameOverride | default $joined | trunc 63 | trimSuffix "-" -}}
{{- end -}}

{{- define "streamcover.releaseLabels" -}}
app.kubernetes.io/name: {{ include "streamcover.name" . | quote }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{/* The component keeps the pod of `helm test` out of the Service and the disruption budget. */}}
{{- define "streamcover.memberLabels" -}}
{{ include "streamcover.releaseLabels" . }}
app.kubernetes.io/component: member
{{- end -}}

{{- define "streamcover.labels" -}}
{{ include "streamcover.releaseLabels" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* It ends with the labels, so that a template can add more. */}}
{{- define "streamcover.metadata" -}}
name: {{ include "streamcover.fullname" . }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "streamcover.labels" . | nindent 2 }}
{{- end -}}

{{- define "streamcover.image" -}}
{{- with .Values.image -}}
{{- if .digest -}}
{{ .repository }}@{{ .digest }}
{{- else -}}
{{ .repository }}:{{ .tag | default $.Chart.AppVersion }}
{{- end -}}
{{- end -}}
{{- end -}}

{{- define "streamcover.serviceAccountName" -}}
{{- $account := .Values.serviceAccount -}}
{{- $account.name | default ($account.create | ternary (include "streamcover.fullname" .) "default") -}}
{{- end -}}

{{/* What a member's pod and the test's pod have in common. */}}
{{- define "streamcover.podSettings" -}}
automountServiceAccountToken: false
{{- /* Service links would set STREAMCOVER_* variables, and those override the configuration. */}}
enableServiceLinks: false
securityContext:
  {{- toYaml .Values.podSecurityContext | nindent 2 }}
{{- range $key, $value := pick .Values "imagePullSecrets" "nodeSelector" "tolerations" "priorityClassName" }}
{{- with $value }}
{{ dict $key . | toYaml }}
{{- end }}
{{- end }}
{{- end -}}
