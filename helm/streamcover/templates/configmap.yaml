{{- /*
Each configuration has a ConfigMap of its own, which must outlast the upgrade that replaces it, since old pods need it
until the rollout ends. Helm never removes a hook. It could also be told to keep an ordinary object, but Helm 3 cannot
roll back to one that it kept.
*/ -}}
apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "streamcover.configMapName" . }}
  namespace: {{ .Release.Namespace | quote }}
  labels:
    {{- include "streamcover.labels" . | nindent 4 }}
  annotations:
    helm.sh/hook: pre-install,pre-upgrade,pre-rollback
    helm.sh/hook-delete-policy: before-hook-creation
immutable: true
{{ include "streamcover.files" . }}

{{- /* Pods of chart 0.1.0 mount a ConfigMap with the Deployment's name. It stays in the release while any of them does. */}}
{{- $name := include "streamcover.fullname" . }}
{{- with lookup "v1" "ConfigMap" .Release.Namespace $name }}
{{- $isMounted := false }}
{{- range (lookup "apps/v1" "ReplicaSet" $.Release.Namespace "").items }}
  {{- if .spec.replicas }}
    {{- range .spec.template.spec.volumes }}
      {{- $isMounted = or $isMounted (eq (dig "configMap" "name" "" .) $name) }}
    {{- end }}
  {{- end }}
{{- end }}
{{- if and $isMounted (eq (dig "metadata" "annotations" "meta.helm.sh/release-name" "" .) $.Release.Name) }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "streamcover.metadata" $ | nindent 2 }}
data: {{ toJson .data }}
{{- end }}
{{- end }}
