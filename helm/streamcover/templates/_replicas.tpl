{{/*
How many members to ask for, as YAML: `replicas`, left out where the number is another's to set, and `asked`, which the
Deployment remembers for the next upgrade.

Helm 4 applies on the server, where changing a number that `kubectl scale` or an autoscaler has set is a conflict. And in
any Helm, dropping a number that Helm alone had set leaves one member.
*/}}
{{- define "streamcover.replicas" -}}
{{- $scaling := .Values.autoscaling -}}
{{- $live := lookup "apps/v1" "Deployment" .Release.Namespace (include "streamcover.fullname" .) -}}
{{- $askedBefore := dig "metadata" "annotations" "streamcover/replicas" "" $live -}}
{{- $running := dig "spec" "replicas" 0 $live | int -}}

{{- $isAppliedOnServer := false -}}
{{- $isScaledByAnother := false -}}
{{- range dig "metadata" "managedFields" list $live -}}
  {{- $fields := dig "fieldsV1" "f:spec" dict . -}}
  {{- if and (eq .operation "Apply") (hasKey $fields "f:template") -}}
    {{- $isAppliedOnServer = true -}}
  {{- else if hasKey $fields "f:replicas" -}}
    {{- $isScaledByAnother = true -}}
  {{- end -}}
{{- end -}}
{{- $wouldConflict := and $isAppliedOnServer $isScaledByAnother -}}

{{- if or $scaling.hpa.enabled $scaling.keda.enabled -}}
  {{- if or (not $live) $wouldConflict (eq $askedBefore "none") -}}
    {{- dict "asked" "none" | toYaml -}}
  {{- else -}}
    {{- $kept := $running | default (int $scaling.minReplicas) -}}
    {{- dict "asked" (toString $kept) "replicas" $kept | toYaml -}}
  {{- end -}}
{{- else -}}
  {{- $count := int .Values.replicaCount -}}
  {{- if and $wouldConflict (has $askedBefore (list "" (toString $count))) (ne $running $count) -}}
    {{- dict "asked" (toString $count) "scaledTo" $running | toYaml -}}
  {{- else -}}
    {{- dict "asked" (toString $count) "replicas" $count | toYaml -}}
  {{- end -}}
{{- end -}}
{{- end -}}
