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

{{/* The component keeps the pods of Jobs and of `helm test` out of the Service and the disruption budget. */}}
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

{{/* The name of something beside the members, such as a Job. Takes a list: the root and a suffix. A CronJob's has 52 characters at most. */}}
{{- define "streamcover.nameOf" -}}
{{- include "streamcover.fullname" (first .) | trunc 45 | trimSuffix "-" }}-{{ last . -}}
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
